#version 430 core
// The density's step of the shifted scheme, and the shift for the next step:
//
//   dd_i/dt = sum_j F V [-d_i v_ij.r_ij + delta h c (d_j - d_i)]
//   u_i = 8 h max_j |v_ij.e| sum_j F V r_ij [1 + (W_ij/W(dx))^4]
//
// An image moves as in a mirror, and a solid as the mirror of the particle itself.
// Under a force, the density diffuses about its hydrostatic gradient.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "common/kernel.glsl"
#include "common/extrapolate.glsl"
#include "fluid/compression.glsl"
#include "generated/bodyAcceleration"
#include "generated/surfaceVelocity"
#include "generated/solidOf"

uniform float dt, time;
uniform float diffusion; // delta h c
// By the texel, as order.comp has left them: in a solid, the depth less 1.
uniform samplerBuffer compressionTexels, compressions;

float own[TILE], closing[TILE], denser[TILE], fastest[TILE];
Vec velocity[TILE], crowding[TILE]; // as the image has them
Vec layering;                       // the hydrostatic gradient of the compression
float ownDepth;

void enterImage() {
	for (int m = 0; m < TILE; m++) velocity[m] = image.flip * velocityOf(member(m));
	crowding[0] *= image.flip;
}

void leaveImage() { crowding[0] *= image.flip; }

void visit(int texel, int lane, bool valid) {
	UVec position = positionAt(texel, lane);
	Vec v = velocityAt(texel, lane);
	vec4 words = texelFetch(compressionTexels, texel);
	float other = lane == 0 ? words.x : words.y;
	for (int m = 0; m < TILE; m++) {
		Vec q = overCutoff(here[m], position);
		float q2 = dot(q, q) + 1e-30, overQ = inversesqrt(q2), u = inside(q2 * overQ);
		float approach = dot(velocity[m] - v, q), excess = other - own[m];
		if (PRESSED) excess += dot(layering, unmirrored(position));
		if (SOLIDS > 0 && valid && other < -1.0) {
			Vec at = crossing(ownPlace, image.flip * q * CUTOFF, ownDepth, -1.0 - other);
			approach = 2.0 * dot(velocity[m] - image.flip * surfaceVelocity(solidOf(idOf(texel * LANES + lane)), at, time), q);
			excess = 0.0;
		}
		bool counts = valid && u > 0.0;
		float near = shapeW(u) * (1.0 / NEAREST_W);
		closing[m] += counts ? u * u * approach : 0.0;
		denser[m] += counts ? u * u * excess : 0.0;
		fastest[m] = max(fastest[m], counts ? min(1.0, 4.0 * u) * abs(approach) * overQ : 0.0);
		crowding[m] += q * (counts ? u * u * (1.0 + (near * near) * (near * near)) : 0.0);
	}
}

void finish(int m) {
	int i = member(m);
	if (!isMember(m)) return;
	float rate = KERNEL_SLOPE * (diffusion * denser[m] - (1.0 + own[m]) * CUTOFF * closing[m]);
	setCompression(i, isSolid(i) ? 0.0 : own[m] + dt * rate);
	Vec push = KERNEL_SLOPE * CUTOFF * crowding[m];
	float factor = min(SHIFT_STRENGTH * CUTOFF * fastest[m], min(SHIFT_LIMIT, MAX_SHIFT / (length(push) + 1e-30)) / dt);
	setShiftingVector(homeOf(i), AT_SHIFT, isSolid(i) ? Vec(0.0) : factor * push);
}

void main() {
	if (idle()) return;
	for (int m = 0; m < TILE; m++) {
		own[m] = texelFetch(compressions, member(m)).x;
		closing[m] = denser[m] = fastest[m] = 0.0;
		crowding[m] = Vec(0.0);
	}
	int first = member(0);
	ownDepth = depthOf(first);
	if (PRESSED) layering = bodyAcceleration(place(positionOf(first)), time, fetchMix(species, homeOf(first))) / (soundSpeed * soundSpeed);
	visitNeighbours();
	// Written out, since a loop this long is not unrolled, and its arrays would then leave the registers.
	finish(0);
	if (TILE > 1) finish(1 % TILE);
	if (TILE > 2) finish(2 % TILE);
	if (TILE > 3) finish(3 % TILE);
}
