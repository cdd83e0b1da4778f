// RODAS3: L-stable, of orders 3 and 2. Each stage solves
// (2/h - J) k = S(t', C') + earlier stages / h + gamma h dS/dt.

const float UNSAFE = 1e36; // an error that no step passes with

#include "generated/timeSlopes"
#include "generated/linearSolver"

#if REFINES
#include "generated/refinement"

// A species that moves by only its last digits has its rate f corrected, to first order,
// for what y lacks of the true c + residual + 2 a + b.
void refine(inout Mix f, Vec x, float t, Mix y, Mix c, Mix residual, Mix a, Mix b) {
	Mix lost;
	EACH_GROUP {
		precise vec4 lacking = ((c.v[g] - y.v[g]) + (2.0 * a.v[g] + b.v[g])) + residual.v[g];
		lost.v[g] = lacking;
	}
	Mix gain = refinement(x, t, y, lost);
	EACH_GROUP f.v[g] += usable(gain.v[g]);
}
#define REFINE(t, y, a, b) refine(f, x, t, y, c, residual, a, b)
#else
#define REFINE(t, y, a, b)
#endif

void attemptStep(Vec x, float t, float h, Mix c, Mix residual, out Mix change, out Mix error) {
	// Where something grows faster than 2/h, the method could step across a blow-up and see no error.
	Mix unsafe = factor(x, t, c, 2.0 / h);
	Mix b, y, f = ratesOf(x, t, c), ft = timeSlopes(x, t, c);
	REFINE(t, c, mixOf(0.0), mixOf(0.0));
	EACH_GROUP ft.v[g] = h * usable(ft.v[g]);
	EACH_GROUP b.v[g] = f.v[g] + 0.5 * ft.v[g];
	// A law's row holds for what the reactions change. A supply alone would give each stage its share of the step.
	Mix k1 = solve(b, 0.5 * h);
	EACH_GROUP b.v[g] = f.v[g] + 4.0 / h * k1.v[g] + 1.5 * ft.v[g];
	Mix k2 = solve(b, 1.5 * h);
	EACH_GROUP y.v[g] = c.v[g] + 2.0 * k1.v[g];
	f = ratesOf(x, t + h, y);
	REFINE(t + h, y, k1, mixOf(0.0));
	EACH_GROUP b.v[g] = f.v[g] + (k1.v[g] - k2.v[g]) / h;
	Mix k3 = solve(b, 0.0);
	EACH_GROUP y.v[g] += k3.v[g];
	f = ratesOf(x, t + h, y);
	REFINE(t + h, y, k1, k3);
	EACH_GROUP b.v[g] = f.v[g] + (k1.v[g] - k2.v[g] - 8.0 / 3.0 * k3.v[g]) / h;
	error = solve(b, 0.0);
	EACH_GROUP change.v[g] = 2.0 * k1.v[g] + k3.v[g] + error.v[g];
	EACH_GROUP error.v[g] = abs(error.v[g]) + unsafe.v[g];
}
