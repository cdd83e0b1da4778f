// The state of the rigid bodies, and what is fixed of each kind. Whatever turns is a vec3 in 2D too.

#include "common/mix.glsl"
#include "generated/bodies"

struct Body {
	uvec4 position;   // of the pivot, then the kind
	vec4 orientation; // a unit quaternion, with the real part last
	vec4 velocity, spin, acceleration, angularAcceleration;
	ivec4 laps;       // in 2D the third counts double turns; then the number of its particles
};

const int BODY_TEXELS = 7;
uniform usamplerBuffer bodyTexels;
uniform usamplerBuffer bodyTables; // the shapes, their points and the members, as compute/bodies_tables.go lays them out

#if DIM == 2
vec3 inSpace(Vec v) { return vec3(v, 0.0); }
vec3 asTurn(vec4 stored) { return vec3(0.0, 0.0, stored.z); }
#else
vec3 inSpace(Vec v) { return v; }
vec3 asTurn(vec4 stored) { return stored.xyz; }
#endif

vec3 rotated(vec4 q, vec3 v) { return v + 2.0 * cross(asTurn(q), cross(asTurn(q), v) + q.w * v); }
vec3 unrotated(vec4 q, vec3 v) { return rotated(vec4(-q.xyz, q.w), v); }

struct Pose {
	UVec position;
	vec4 orientation;
	int kind;
};

vec4 bodyWords(int body, int texel) { return uintBitsToFloat(texelFetch(bodyTexels, body * BODY_TEXELS + texel)); }
vec4 tableWords(int texel) { return uintBitsToFloat(texelFetch(bodyTables, texel)); }

Pose poseOf(int body) {
	uvec4 words = texelFetch(bodyTexels, body * BODY_TEXELS);
	return Pose(UVec(words), bodyWords(body, 1), KINDS == 1 ? 0 : int(words.w));
}

Vec toBox(Pose pose, Vec own) { return Vec(rotated(pose.orientation, inSpace(own))); }
Vec toOwn(Pose pose, Vec v) { return Vec(unrotated(pose.orientation, inSpace(v))); }

Vec rigidVelocity(int body, Vec arm) { return Vec(bodyWords(body, 2).xyz + cross(asTurn(bodyWords(body, 3)), inSpace(arm))); }

// moved may lie beyond a wall, where it wraps to the upper half of the range.
UVec moved(UVec position, Vec way) { return position + UVec(IVec(round(clamp(way / FIXED_UNIT, -2.147e9, 2.147e9)))); }

UVec withinWalls(UVec position) {
	for (int a = 0; a < DIM; a++)
		if (WALLED[a] && position[a] > 0x7fffffffu) position[a] = position[a] > 0xc0000000u ? 0u : 0x7fffffffu;
	return position;
}

// A member is a particle of a body. Its vectors are in the own frame.
struct Member {
	int body;
	Vec offset, toSurface;
	float curvature; // the mean one there
};

Member memberNumber(int n) {
	uvec4 first = texelFetch(bodyTables, MEMBERS_AT + 2 * n);
	vec4 second = tableWords(MEMBERS_AT + 2 * n + 1);
	return Member(int(first.w), Vec(uintBitsToFloat(first)), Vec(second), second.w);
}
