#version 430 core
// The density's step of the shifted scheme, and the shift for the next step:
//
//   dd_i/dt = sum_j F V [-d_i v_ij.r_ij + delta h c (d_j - d_i)]
//   u_i = 8 h max_j |v_ij.e| sum_j F V r_ij [1 + (W_ij/W(dx))^4]
//
// An image moves as in a mirror, and a solid as its surface does.
// One beyond an inlet moves about the inlet's velocity, and one beyond its outlet goes straight on.
// Under a force, the density diffuses about its hydrostatic gradient.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "cells/tiles.glsl"
#include "common/extrapolate.glsl"
#include "fluid/compression.glsl"
#include "generated/bodyAcceleration"
#include "generated/surfaceVelocity"
#include "generated/solidOf"
#if BODIES
#include "bodies/depth.glsl"
#endif
#if DRIVEN
#define PACKS
#include "inflow/openings.glsl"
#include "inflow/outlet.glsl"
#endif

uniform float dt, time;
uniform float diffusion; // delta h c
// By the texel, as order.comp has left them: in a solid, the depth less 1.
uniform samplerBuffer compressions;
#if READS_BLOCKS && DIM == 2
layout(std430) readonly buffer CompressionTexels { vec2 compressionTexels[]; };
#elif READS_BLOCKS
layout(std430) readonly buffer CompressionTexels { float compressionTexels[]; };
#else
uniform samplerBuffer compressionTexels;
#endif

#if VISCOSITY_VARIES
#include "fluid/pair_viscosity.glsl"
uniform float fadingBase, fadingSlope;

// seepage is a pair's share of the density's diffusion.
float seepage(float fluidity) { return min(1.0, fluidity / (fadingBase * fluidity + fadingSlope)); }
#endif

float own[TILE], closing[TILE], denser[TILE], fastest[TILE]; // the last is a quarter of the speed, and fades at the cutoff
Vec velocity[TILE], crowding[TILE]; // as the image has them
Vec layering[TILE];                 // the hydrostatic gradient of the compression
float ownDepth;

void enterImage() {
	FOR_MEMBERS(velocity[m] = image.flip * velocityOf(member(m)));
	crowding[0] *= image.flip;
}

void leaveImage() { crowding[0] *= image.flip; }

// The bits of sizes order as they do, and integers need no test for NaN.
float larger(float size, float value) { return intBitsToFloat(max(floatBitsToInt(size), floatBitsToInt(abs(value)))); }

void addPair(int m, int j, UVec position, Vec v, float other, bool valid) {
	Vec q = gaps[m].q;
	float approach = dot(velocity[m] - v, gaps[m].raw), excess = other - own[m];
	if (PRESSED) excess += dot(layering[m], unmirrored(m, position));
	if (SOLIDS > 0 && other < -1.0) {
		Vec at = crossing(ownPlace, image.flip * q * CUTOFF, ownDepth, -1.0 - other);
		approach = dot(velocity[m] - image.flip * surfaceVelocity(solidOf(idOf(j)), at, time), gaps[m].raw);
		excess = 0.0;
	}
#if BODIES
	excess *= 1.0 - otherSide.inBody;
#endif
#if VISCOSITY_VARIES
	excess *= seepage(pairFluidity(m, j, valid));
#endif
	float u = gaps[m].u, slope = u * u, near = (4.0 / NEAREST_W - 3.0 / NEAREST_W * u) * u * slope; // W_ij/W(dx)
	closing[m] += slope * approach;
	denser[m] += slope * excess;
	fastest[m] = larger(fastest[m], overRawSize(min(0.25, u) * approach, gaps[m]));
	crowding[m] += gaps[m].raw * (slope + slope * ((near * near) * (near * near)));
}

void visit(int texel, int lane, bool valid) {
	UVec position = positionAt(texel, lane);
	Vec v = mix(Vec(0.0), velocityAt(texel, lane), BVec(valid));
	float other = mix(0.0, vec2(READ(compressionTexels, texel))[lane], valid);
#if DRIVEN
	if (valid && mirrors(DRIVEN_AXIS)) v[DRIVEN_AXIS] -= 2.0 * (beyondOutlet() ? v : inletVelocity(position, time))[DRIVEN_AXIS];
#endif
#if BODIES
	loadOtherSide(texel, lane, valid);
#endif
	measureGaps(position, valid);
	FOR_MEMBERS(addPair(m, texel * LANES + lane, position, v, other, valid));
}

void start(int m) {
	int i = member(m);
	own[m] = texelFetch(compressions, i).x;
#if VISCOSITY_VARIES
	ownFluidity[m] = fluidityOf(i);
#endif
	closing[m] = denser[m] = fastest[m] = 0.0;
	crowding[m] = Vec(0.0);
	if (PRESSED) layering[m] = bodyAcceleration(place(positionOf(i)), time, fetchMix(species, homeOf(i))) / (soundSpeed * soundSpeed);
}

void finish(int m) {
	int i = member(m);
	if (!isMember(m)) return;
	float rate = KERNEL_SLOPE * (diffusion * denser[m] - (1.0 + own[m]) * FIXED_UNIT.x * closing[m]);
	setCompression(i, isSolid(i) ? 0.0 : own[m] + dt * rate);
	Vec push = KERNEL_SLOPE * FIXED_UNIT.x * crowding[m];
	float factor = min(4.0 * SHIFT_STRENGTH * CUTOFF * fastest[m], min(SHIFT_LIMIT, MAX_SHIFT / (length(push) + 1e-30)) / dt);
#if DRIVEN
	push = fadeShift(positionOf(i), velocityOf(i), push);
	if (!isSolid(i)) addPacked(dt * rate);
#endif
	setShiftingVector(homeOf(i), AT_SHIFT, isSolid(i) ? Vec(0.0) : factor * push);
}

void takeTile() {
	FOR_MEMBERS(start(m));
	ownDepth = depthOf(member(0));
	visitNeighbours();
	FOR_MEMBERS(finish(m));
}
