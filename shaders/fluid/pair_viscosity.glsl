// A pair's viscosity, over VISCOSITY, is the harmonic mean of its two.

uniform samplerBuffer fluidities; // the inverses, as viscosity.comp has left them: negative for what is no fluid

float ownFluidity[TILE];

float fluidityOf(int i) { return texelFetch(fluidities, i).x; }

// pairFluidity is its inverse. Against a solid or a body, the fluid's own holds.
float pairFluidity(int m, int j, bool valid) {
	float a = ownFluidity[m], b = mix(a, fluidityOf(j), valid);
	return SOLIDS + BODIES == 0 ? 0.5 * (a + b) : (a < 0.0) == (b < 0.0) ? 0.5 * abs(a + b) : max(a, b);
}
