// Particles are stored in the order of their cells. Reads go through buffer
// textures, but a walk's through storage blocks on a device that is faster with those.

uniform usamplerBuffer positions, tags;
uniform samplerBuffer velocities, accelerations;

#if READS_BLOCKS
#define READ(source, k) source[k]
layout(std430) readonly buffer ThermoTexels { uvec4 thermo[]; };
#else
#define READ(source, k) texelFetch(source, k)
uniform usamplerBuffer thermo;
#endif

UVec positionOf(int i) { return UVec(texelFetch(positions, i)); }
Vec velocityOf(int i) { return Vec(texelFetch(velocities, i)); }
Vec accelerationOf(int i) { return Vec(texelFetch(accelerations, i)); }
uint idOf(int i) { return texelFetch(tags, i).x; }

// What a fluid step does not need stays behind when particles are sorted, at
// their home index, until the host settles it.
int homeOf(int i) { return int(texelFetch(tags, i).y); }

Thermo thermoOf(int i) {
	uvec4 words = READ(thermo, i);
	return Thermo(uintBitsToFloat(words.x), uintBitsToFloat(words.y), words.z, uintBitsToFloat(words.w));
}

// isSolid is true of a body's particles too, and isFrozen only of a solid's.
bool isSolid(int i) { return (SOLIDS > 0 || BODIES > 0) && idOf(i) >= FLUID_PARTICLES; }
bool isFrozen(int i) { return SOLIDS > 0 && idOf(i) >= MOBILE_PARTICLES; }
