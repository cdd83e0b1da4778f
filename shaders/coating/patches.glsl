// The patches that hold the surface species, and a particle's share of each. See internal/model/coating.

#include "common/mix.glsl"
#include "generated/coating"

// Each patch's position and surface, then each one's normal and area, then the index.
uniform usamplerBuffer patchTable;

struct Patch {
	UVec position;
	int surface;
	Vec normal;
	float area;
};

Patch patchAt(int p) {
	uvec4 where = texelFetch(patchTable, p);
	vec4 shape = uintBitsToFloat(texelFetch(patchTable, PATCHES + p));
	return Patch(UVec(where), int(where.w), Vec(shape), shape.w);
}

// It has no jump, so both ends of a tie work out the same share, to rounding.
float shareOf(Patch tile, UVec position, out float depth) {
	Vec offset = separation(position, tile.position);
	depth = dot(offset, tile.normal);
	float aside = max(1.0 - (dot(offset, offset) - depth * depth) / (PATCH_RADIUS * PATCH_RADIUS), 0.0);
	float fade = clamp(min(PATCH_FADE + depth, PATCH_REACH - length(offset)) / PATCH_FADE, 0.0, 1.0);
	float along = clamp(depth, 0.0, PATCH_REACH) * SHARES_A_SPACING;
	int entry = int(along) + (tile.surface < 6 ? 0 : SHARES.length() / 2);
	return fade * aside * aside * mix(SHARES[entry], SHARES[entry + 1], fract(along));
}
