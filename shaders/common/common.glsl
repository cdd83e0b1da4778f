// Lengths are in spacings, masses in particles, and times in a power of two near
// the step. A position is a 32-bit fraction of the box, so differences wrap to
// the nearest image. Between walls it is 31 bits, so negation mirrors it in both.

#include "generated/settings"

layout(local_size_x = GROUP_SIZE) in;

#include "common/fault.glsl"

uniform uint firstInvocation, endInvocation;

bool idle() { return firstInvocation + gl_GlobalInvocationID.x >= endInvocation || stalled(); }
int invocation() { return int(firstInvocation + gl_GlobalInvocationID.x); }

// A stored vector is padded to a size that a texel can have.
#if DIM == 2
#define Vec vec2
#define IVec ivec2
#define UVec uvec2
#define BVec bvec2
#define StoredVec vec2
#define StoredIVec ivec2
#define StoredUVec uvec2
#define PAD(v) (v)
#else
#define Vec vec3
#define IVec ivec3
#define UVec uvec3
#define BVec bvec3
#define StoredVec vec4
#define StoredIVec ivec4
#define StoredUVec uvec4
#define PAD(v) (v).xyzz
#endif

#include "generated/box"

Vec place(UVec position) { return Vec(position) * FIXED_UNIT; }
Vec separation(UVec a, UVec b) { return Vec(IVec(a - b)) * FIXED_UNIT; }

// A device limits a buffer texture in texels, so single words of a wide array are read through wide ones.
uint wordAt(usamplerBuffer texels, int k) {
	uvec4 words = texelFetch(texels, k >> 2);
	uvec2 pair = (k & 2) == 0 ? words.xy : words.zw;
	return (k & 1) == 0 ? pair.x : pair.y;
}

// Drivers need not make or keep NaN, so health is a range, tested on the bits.
bool within(float value, float bound) { return floatBitsToUint(abs(value)) <= floatBitsToUint(bound); }
