#version 430 core
// Sends a ray through a field that sample.comp has put on a grid: to the first
// crossing of a level, or through a glowing fog whose density is the field.

#include "common/common.glsl"
#include "draw/raster.glsl"
#include "common/solids.glsl"
#if BODIES
#include "bodies/nearest.glsl"
#endif

uniform samplerBuffer grid;
uniform usamplerBuffer colours;
uniform uint gridX, gridY, gridZ, isosurface;
uniform float least, most, level;
layout(std430) writeonly buffer Pixels { uint pixels[]; };

// The grid's corners are the box's.
float valueAt(vec3 x) {
	ivec3 count = ivec3(gridX, gridY, gridZ);
	vec3 cell = clamp(x / SITES, 0.0, 0.99999) * vec3(count - 1), along = fract(cell);
	float sum = 0.0;
	for (int corner = 0; corner < 8; corner++) {
		ivec3 side = ivec3(corner, corner >> 1, corner >> 2) & 1, at = ivec3(cell) + side;
		vec3 w = mix(1.0 - along, along, vec3(side));
		float value = texelFetch(grid, (at.z * count.y + at.y) * count.x + at.x).x;
		sum += w.x * w.y * w.z * (value > 1e38 ? least : value);
	}
	return sum;
}

float shareOf(float value) { return clamp((value - least) / (most - least), 0.0, 1.0); }

vec3 colourOf(float value) {
	return unpackUnorm4x8(texelFetch(colours, int(shareOf(value) * float(textureSize(colours) - 1) + 0.5)).x).rgb;
}

// outside is negative in a solid, and where the field is above the level.
float outside(vec3 x, out bool solid) {
	float toSolid = SOLIDS > 0 ? depthAt(clamp(x, vec3(0.0), SITES)) : 1e9;
#if BODIES
	toSolid = min(toSolid, nearestBody(UVec(clamp(x / SITES, 0.0, 0.99999) * SITES / FIXED_UNIT), NO_BODY).depth);
#endif
	float toLevel = isosurface != 0u ? (level - valueAt(x)) / (most - least) : 1e8;
	solid = toSolid < toLevel;
	return min(toSolid, toLevel);
}

vec3 surfaceColour(vec3 x, vec3 way, vec3 faceNormal, float step) {
	bool solid;
	vec3 normal = faceNormal;
	for (int a = 0; a < 3 && faceNormal == vec3(0.0); a++) {
		vec3 shift = step * vec3(equal(ivec3(a), ivec3(0, 1, 2)));
		normal[a] = outside(x + shift, solid) - outside(x - shift, solid);
	}
	outside(x, solid);
	vec3 light = normalize(-way - 0.6 * normalize(rasterVector(2)) - 0.4 * normalize(rasterVector(1)));
	float lit = 0.35 + 0.65 * max(dot(normal, light) * inversesqrt(dot(normal, normal) + 1e-30), 0.0);
	return lit * (solid ? vec3(0.7) : colourOf(valueAt(x)));
}

void main() {
	if (idle()) return;
	vec3 start = rasterPoint(uint(invocation())), way = rasterVector(3);
	vec3 safeWay = mix(way, vec3(1e-9), lessThan(abs(way), vec3(1e-9)));
	vec3 low = -start / safeWay, high = (SITES - start) / safeWay, entries = min(low, high), exits = max(low, high);
	float entry = max(max(entries.x, entries.y), entries.z), exit = min(min(exits.x, exits.y), exits.z);
	float step = max(SITES.x / float(gridX), 0.25), before = 0.0;
	vec4 sum = vec4(0.0);
	// Whole steps from face to face, so that a surface meets the box with a clean edge.
	int steps = exit > entry ? min(int((exit - entry) / step) + 1, 2048) : -1;
	float stride = (exit - entry) / float(max(steps, 1)), opacity = 48.0 * stride / length(SITES);
	for (int n = 0; n <= steps && sum.a < 0.995; n++) {
		vec3 x = start + (entry + float(n) * stride) * way;
		bool solid;
		float now = outside(x, solid);
		if (now < 0.0) {
			vec3 face = n == 0 ? -sign(way) * vec3(equal(entries, vec3(entry))) : vec3(0.0);
			if (n > 0) x -= way * stride * now / (now - before);
			sum += (1.0 - sum.a) * vec4(surfaceColour(x, way, face, step), 1.0);
		} else if (isosurface == 0u) {
			float value = valueAt(x), share = shareOf(value);
			sum += (1.0 - sum.a) * (1.0 - exp(-opacity * share * share)) * vec4(colourOf(value), 1.0);
		}
		before = now;
	}
	pixels[invocation()] = packUnorm4x8(sum);
}
