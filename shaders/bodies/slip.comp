#version 430 core
// The slip that each of the bodies' particles stands for: sum M grad C along the surface, at the point nearest to it.
//
// With a the rise of a neighbour over the surface and t its place along it, the fit
// c + g.t + a (c' + g'.t) takes the gradient down to the surface itself. The slip is then
// carried inward as a turn about the surface's centre of curvature would be. The rise is the
// height, bent so that a dipole's 1/r^(D-1) is straight in it, since that is what propels a ball.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/kernel.glsl"
#include "bodies/nearest.glsl"
#include "generated/surfaceSlip"

uniform float time;
layout(std430) writeonly buffer NewSlips { StoredVec newSlips[]; };

const int TERMS = 2 * DIM; // the last are g

UVec foot;
Vec normal, tangents[DIM - 1];
float curvature, equations[TERMS][TERMS + 1];
Mix mobility, level; // the first neighbour's values are taken from all, so a large mean costs no digits
bool hasLevel;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	Gap gap = gapBetween(positionAt(texel, lane), foot, valid);
	if (gap.u == 0.0 || isSolid(j)) return;
	Mix c = fetchMix(species, homeOf(j));
	if (!hasLevel) level = c;
	hasLevel = true;

	Vec r = gap.q * CUTOFF;
	float radius = max(length(normal + curvature * r), 0.3), height = (2.0 * dot(r, normal) + curvature * dot(r, r)) / (1.0 + radius);
	float terms[TERMS + 1], weight = gap.u * gap.u * clamp(1.0 + height, 0.0, 1.0);
	terms[0] = 1.0;
	terms[1] = height / radius * (DIM == 3 ? 0.5 + 0.5 / radius : 1.0);
	for (int a = 0; a < DIM - 1; a++) {
		terms[DIM + 1 + a] = dot(r, tangents[a]) / radius;
		terms[2 + a] = terms[1] * terms[DIM + 1 + a];
	}
	terms[TERMS] = 0.0;
	EACH_GROUP terms[TERMS] += dot(mobility.v[g], c.v[g] - level.v[g]);
	for (int row = 0; row < TERMS; row++)
		for (int k = row; k <= TERMS; k++) equations[row][k] += weight * terms[row] * terms[k];
}

// gradient eliminates all but g from the normal equations, of which the upper half is kept.
Vec gradient() {
	for (int pivot = 0; pivot < TERMS; pivot++)
		for (int row = pivot + 1; row < TERMS; row++)
			for (int k = row; k <= TERMS; k++) equations[row][k] -= equations[pivot][row] / equations[pivot][pivot] * equations[pivot][k];
	float last = equations[TERMS - 1][TERMS] / equations[TERMS - 1][TERMS - 1];
	Vec sum = last * tangents[DIM - 2];
	if (DIM == 3) sum += (equations[TERMS - 2][TERMS] - equations[TERMS - 2][TERMS - 1] * last) / equations[TERMS - 2][TERMS - 2] * tangents[0];
	return sum;
}

void main() {
	if (idle()) return;
	Member member = memberNumber(invocation());
	Pose pose = poseOf(member.body);
	float depth = length(member.toSurface);
	newSlips[invocation()] = PAD(Vec(0.0));
	if (!KIND_SLIPS[pose.kind] || depth >= CUTOFF) return;

	foot = withinWalls(moved(pose.position, toBox(pose, member.offset + member.toSurface)));
	normal = toBox(pose, member.toSurface / depth);
	curvature = member.curvature;
	tangents[0] = Vec(normalize(DIM == 2 || abs(normal[DIM - 1]) < 0.7 ? vec3(-normal.y, normal.x, 0.0) : vec3(0.0, -normal[DIM - 1], normal.y)));
	if (DIM == 3) tangents[DIM - 2] = Vec(cross(inSpace(normal), inSpace(tangents[0])));
	mobility = surfaceSlip(FIRST_BODY + pose.kind, asRead(pose.kind, member.offset + member.toSurface), time);
	level = mixOf(0.0);
	hasLevel = false;
	for (int row = 0; row < TERMS; row++)
		for (int k = 0; k <= TERMS; k++) equations[row][k] = k == row ? row == 0 ? 1e-9 : SLIP_FIRMNESS : 0.0;
	walk(place(foot), Vec(0.0), not(BOUNDED));
	newSlips[invocation()] = PAD(max(1.0 - depth * curvature, 0.0) * gradient());
}
