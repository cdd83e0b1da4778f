// How a pair pass sees the bodies. Their particles are neighbours like any other, and
// sum their forces like any other, so a body takes the opposite of what it does to the fluid.

// By particle, the distance to the nearest body: negative for a body's own, and only for them.
// Then, for those, the depth times the surface's curvature.
uniform samplerBuffer bodyDepths;
uniform samplerBuffer bodyDepthTexels; // as a walk takes its candidates

float bodyDepthOf(int i) { return texelFetch(bodyDepths, i).x; }

// A Side is one end of a pair. Between the fluid and a body, the velocity runs on through the surface.
struct Side {
	float inside;    // how deep it is in a body, or 0
	float overDepth; // 1 over its distance to the nearest, or 0 if it is in one
	float inBody;    // 1 or 0
	float bulge;
};

Side sideAt(vec2 words) { return Side(max(-words.x, 0.0), words.x < 0.0 ? 0.0 : 1.0 / max(words.x, LEAST_DEPTH), float(words.x < 0.0), words.y); }

Side ownSide[TILE], otherSide;

void loadOwnSide(int m, int i) { ownSide[m] = sideAt(texelFetch(bodyDepths, i).xy); }

void loadOtherSide(int texel, int lane, bool valid) {
	vec4 words = texelFetch(bodyDepthTexels, texel);
	otherSide = sideAt(mix(vec2(CUTOFF, 0.0), lane == 0 ? words.xy : words.zw, bvec2(valid)));
}

// bodyLever is Member.Lever of internal/model/bodies, from either end, for a profile whose -f''/f' is some
// multiple of the surface's curvature. It is 1 for any other pair.
float bodyLever(int m, float bend) {
	float straight = 1.0 + ownSide[m].inside * otherSide.overDepth + otherSide.inside * ownSide[m].overDepth;
	return ownSide[m].inBody == otherSide.inBody ? 1.0 : straight * (REGAIN + 0.5 * REGAIN * bend * (ownSide[m].bulge + otherSide.bulge));
}

// In the shifted scheme a body is the mirror of the fluid's particle, which doubles the pair's pressure.
float mirroring(int m) { return 1.0 + abs(ownSide[m].inBody - otherSide.inBody); }

// feltShare is how much of the other's departure from hydrostatics a member feels.
float feltShare(int m) { return (1.0 - otherSide.inBody) * (1.0 + ownSide[m].inBody); }
