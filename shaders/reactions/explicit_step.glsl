// The Bogacki-Shampine pair, of orders 3 and 2.
void attemptStep(Vec x, float t, float h, Mix c, Mix residual, out Mix change, out Mix error) {
	Mix y, k1 = ratesOf(x, t, c);
	EACH_GROUP y.v[g] = c.v[g] + 0.5 * h * k1.v[g];
	Mix k2 = ratesOf(x, t + 0.5 * h, y);
	EACH_GROUP y.v[g] = c.v[g] + 0.75 * h * k2.v[g];
	Mix k3 = ratesOf(x, t + 0.75 * h, y);
	EACH_GROUP change.v[g] = h / 9.0 * (2.0 * k1.v[g] + 3.0 * k2.v[g] + 4.0 * k3.v[g]);
	EACH_GROUP y.v[g] = c.v[g] + change.v[g];
	Mix k4 = ratesOf(x, t + h, y);
	// The pair's own estimate vanishes for dC/dt = -C/h. The third difference of the stages does not.
	EACH_GROUP error.v[g] = h / 72.0 * (abs(-5.0 * k1.v[g] + 6.0 * k2.v[g] + 8.0 * k3.v[g] - 9.0 * k4.v[g])
		+ abs(-k1.v[g] + 6.0 * k2.v[g] - 8.0 * k3.v[g] + 3.0 * k4.v[g]));
}
