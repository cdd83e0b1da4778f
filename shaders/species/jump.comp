#version 430 core
// Whole molecules of one species jump to each neighbour with the chance w dt.
// The sender alone draws a jump, and adds it to the receiver's integer tally, so
// the total is exact and the order of the additions does not matter.

#include "common/common.glsl"
#include "species/exchange.glsl"
#include "common/stream.glsl"
#include "generated/gauges"

uniform uint jumper; // the species
uniform float dt;
layout(std430) buffer Arrivals { int arrivals[]; };
#if GAUGES_FLUXES
layout(std430) writeonly buffer Traded { float traded[]; }; // the net gain from the surfaces
#endif

float staying, chanceLeft; // of the molecules that have not jumped yet
float lossChance, feed;    // to and from the surfaces

float lane(Mix m) { return laneOf(m, int(jumper)); }
void credit(int i, float count) { atomicAdd(arrivals[i * GROUPS * GROUP_WORDS + int(jumper)], int(count)); }

float leave(float chance) {
	float count = chance > 0.0 && staying > 0.0 ? drawBinomial(staying, min(chance / max(chanceLeft, 1e-30), 1.0)) : 0.0;
	staying -= count;
	chanceLeft -= chance;
	return count;
}

void exchangeWithReservoir(float rate, float value) {
	lossChance += dt * rate;
	feed += dt * rate * value;
}

void exchangeWithFluid(int m, int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate) {
	if (mod(lane(fixedMirrors), 2.0) == 1.0) {
		float reach = 1.0;
		for (int a = 0; a < DIM; a++)
			if (mirrors(a) && lane(surfaceFixed(faceOf(a), ownPlace, time)) > 0.0) reach = lever(faceDistance(a), abs(r[a]) - faceDistance(a));
		exchangeWithReservoir(lane(rate) * reach, lane(mirrorValue));
	} else if (j != member(0)) {
		float count = leave(dt * lane(rate));
		if (count > 0.0) credit(j, count);
	}
}

void exchangeWithSolid(int solid, Mix value, Mix isFixed, float kernel) {
	exchangeWithReservoir(2.0 * kernel * lane(ownDiffusivity[0]) * lane(isFixed), lane(value));
}

void main() {
	if (idle() || isSolid(member(0))) return;
	float count = lane(fetchMix(current, member(0)));
	staying = count;
	chanceLeft = 1.0;
	lossChance = feed = 0.0;
	startStream(idOf(member(0)));
	float gain = dt * lane(exchange()), fed = 0.0, unsent = staying;
	if (any(MIRRORED) || SOLIDS > 0) {
		leave(lossChance);
		if (!(chanceLeft >= 0.0)) fault(JUMPS_TOO_LIKELY, int(jumper));
		leave(max(-gain, 0.0) / max(count, 1.0)); // a flux takes no more than there is
		if (!within(feed + gain, MAX_MOLECULES)) fault(TOO_MANY_MOLECULES, int(jumper));
		else fed = drawPoisson(max(feed, 0.0) + max(gain, 0.0));
	} else if (!(chanceLeft >= 0.0)) {
		fault(JUMPS_TOO_LIKELY, int(jumper));
	}
	credit(member(0), staying - count + fed);
#if GAUGES_FLUXES
	traded[member(0) * GROUPS * GROUP_WORDS + int(jumper)] = staying - unsent + fed;
#endif
}
