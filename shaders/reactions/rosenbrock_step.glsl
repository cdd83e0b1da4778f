// RODAS3: L-stable, of orders 3 and 2. Each stage solves
// (2/h - J) k = S(t', C') + earlier stages / h + gamma h dS/dt.

const float UNSAFE = 1e36; // an error that no step passes with

#include "generated/timeSlopes"
#include "generated/linearSolver"

void attemptStep(Vec x, float t, float h, Mix c, out Mix change, out Mix error) {
	// Where something grows faster than 2/h, the method could step across a blow-up and see no error.
	Mix unsafe = factor(x, t, c, 2.0 / h);
	Mix b, y, f = ratesOf(x, t, c), ft = timeSlopes(x, t, c);
	EACH_GROUP ft.v[g] = h * usable(ft.v[g]);
	EACH_GROUP b.v[g] = f.v[g] + 0.5 * ft.v[g];
	// A law's row holds for what the reactions change. A supply alone would give each stage its share of the step.
	Mix k1 = solve(b, 0.5 * h);
	EACH_GROUP b.v[g] = f.v[g] + 4.0 / h * k1.v[g] + 1.5 * ft.v[g];
	Mix k2 = solve(b, 1.5 * h);
	EACH_GROUP y.v[g] = c.v[g] + 2.0 * k1.v[g];
	f = ratesOf(x, t + h, y);
	EACH_GROUP b.v[g] = f.v[g] + (k1.v[g] - k2.v[g]) / h;
	Mix k3 = solve(b, 0.0);
	EACH_GROUP y.v[g] += k3.v[g];
	f = ratesOf(x, t + h, y);
	EACH_GROUP b.v[g] = f.v[g] + (k1.v[g] - k2.v[g] - 8.0 / 3.0 * k3.v[g]) / h;
	error = solve(b, 0.0);
	EACH_GROUP change.v[g] = 2.0 * k1.v[g] + k3.v[g] + error.v[g];
	EACH_GROUP error.v[g] = abs(error.v[g]) + unsafe.v[g];
}
