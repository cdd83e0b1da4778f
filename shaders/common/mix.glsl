// A Mix has a number for each species, in groups of four. Unused lanes are 0.

#include "common/wide.glsl"
#include "common/fault.glsl"

struct Mix { vec4 v[GROUPS]; };

#define EACH_GROUP for (int g = 0; g < GROUPS; g++)

#if GROUP_WORDS == 1
#define StoredGroup float
vec4 widen(float stored) { return vec4(stored, 0.0, 0.0, 0.0); }
#elif GROUP_WORDS == 2
#define StoredGroup vec2
vec4 widen(vec2 stored) { return vec4(stored, 0.0, 0.0); }
#else
#define StoredGroup vec4
vec4 widen(vec4 stored) { return stored; }
#endif

uniform samplerBuffer species;

// A lattice may be too large for one storage block, and is then bound a band at a time.
uniform uint bandStart;
int slot(int i) { return AT_REST > 0 ? i - int(bandStart) : i; }

Mix fetchMix(samplerBuffer source, int i) {
	Mix m;
	EACH_GROUP m.v[g] = widen(StoredGroup(texelFetch(source, i * GROUPS + g)));
	return m;
}

Mix mixOf(float value) {
	Mix m;
	EACH_GROUP m.v[g] = vec4(value);
	return m;
}

// laneOf selects where indexing would put the Mix in scratch memory.
float laneOf(Mix m, int s) {
	vec4 group = m.v[0];
	EACH_GROUP group = g == s >> 2 ? m.v[g] : group;
	vec2 pair = (s & 2) == 0 ? group.xy : group.zw;
	return (s & 1) == 0 ? pair.x : pair.y;
}

float total(Mix m) {
	float sum = 0.0;
	EACH_GROUP sum += dot(m.v[g], vec4(1.0));
	return sum;
}

// largestLane finds the species of the largest size. NaN is the largest of all.
int largestLane(Mix m, out float size) {
	uint largest = 0u;
	int lane = 0;
	EACH_GROUP for (int k = 0; k < GROUP_WORDS; k++) {
		uint bits = floatBitsToUint(m.v[g][k]) & 0x7fffffffu;
		if (4 * g + k < SPECIES && bits > largest) {
			largest = bits;
			lane = 4 * g + k;
		}
	}
	size = uintBitsToFloat(largest);
	return lane;
}

// Beyond this, the squares of the statistics would overflow.
const float MAX_CONCENTRATION = 1e18;

void checkRange(Mix m, float bound, uint kind) {
	float size;
	int s = largestLane(m, size);
	if (!within(size, bound)) fault(kind, s);
}

// Kahan's sum: residual keeps what value is too coarse to take.
void accumulate(inout vec4 value, inout vec4 residual, vec4 change) {
	precise vec4 wanted = change + residual;
	precise vec4 sum = value + wanted;
	precise vec4 lost = wanted - (sum - value);
	value = sum;
	residual = lost;
}
