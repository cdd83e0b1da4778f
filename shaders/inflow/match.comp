#version 430 core
// One work group picks the best offers of each kind, as many as are due of either, and
// pairs them in the order of the mouths. In each uvec2 here, x is of giving and y of taking.
// It also empties the sums of outlet.glsl.

#include "common/common.glsl"
#include "inflow/mouths.glsl"

layout(std430) buffer Mouths { Mouth mouths[]; };
layout(std430) writeonly buffer Takers { uint takers[]; }; // by turn
layout(std430) writeonly buffer Packed { int packedSums[]; };

shared uint counts[2u * RANKS];
shared uvec2 cut, quota; // the least rank that is picked, and how many of it
shared uvec4 tallies[GROUP_SIZE];

void synchronise() {
	memoryBarrierShared();
	barrier();
}

uvec2 offersOf(int mouth) { return uvec2(mouths[mouth].offers & 0xffffu, mouths[mouth].offers >> 16); }
uvec2 countsOf(uint rank) { return uvec2(counts[rank], counts[RANKS + rank]); }

void findCut() {
	uvec2 due = uvec2(0u), offered = uvec2(0u);
	for (uint rank = 1u; rank < RANKS; rank++) {
		offered += countsOf(rank);
		if (rank >= DUE) due += countsOf(rank);
	}
	uvec2 left = uvec2(min(max(due.x, due.y), min(offered.x, offered.y)));
	cut = uvec2(RANKS);
	quota = uvec2(0u);
	for (uint rank = RANKS - 1u; rank > 0u; rank--)
		for (int k = 0; k < 2; k++) {
			if (left[k] == 0u) continue;
			cut[k] = rank;
			quota[k] = min(left[k], countsOf(rank)[k]);
			left[k] -= quota[k];
		}
}

// standing counts offers above the cut, and on it.
uvec4 standing(int mouth) { return uvec4(greaterThan(offersOf(mouth), cut), equal(offersOf(mouth), cut)); }

void main() {
	const int SHARE = (MOUTHS + GROUP_SIZE - 1) / GROUP_SIZE;
	int lane = int(gl_LocalInvocationID.x), first = lane * SHARE, end = stalled() ? first : min(first + SHARE, MOUTHS);
	if (lane < PACKED_SUMS && !stalled()) packedSums[lane * PACKED_STRIDE] = 0;
	for (uint k = uint(lane); k < 2u * RANKS; k += uint(GROUP_SIZE)) counts[k] = 0u;
	synchronise();
	for (int mouth = first; mouth < end; mouth++) {
		atomicAdd(counts[offersOf(mouth).x], 1u);
		atomicAdd(counts[RANKS + offersOf(mouth).y], 1u);
	}
	synchronise();
	if (lane == 0) findCut();
	synchronise();
	uvec4 before = uvec4(0u);
	for (int mouth = first; mouth < end; mouth++) before += standing(mouth);
	tallies[lane] = before;
	synchronise();
	before = uvec4(0u);
	for (int other = 0; other < lane; other++) before += tallies[other];
	for (int mouth = first; mouth < end; mouth++) {
		uvec4 own = standing(mouth);
		uvec2 turn = before.xy + min(before.zw, quota), picked = own.xy + own.zw * uvec2(lessThan(before.zw, quota));
		if (picked.x > 0u) mouths[mouth].turn = turn.x;
		if (picked.y > 0u) takers[turn.y] = uint(mouth);
		before += own;
	}
}
