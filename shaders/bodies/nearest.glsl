// The distance to a body, and the search for the nearest. Each cell of a coarse grid
// has a chain of the bodies within a cutoff of it.

#include "bodies/body.glsl"

uniform usamplerBuffer bodyHeads; // by cell: its first link, or NO_BODY
uniform usamplerBuffer bodyLinks; // a body, and the next link

const int NO_BODY = -1;

// A texel has the four corners of a square of the shape's grid.
float inSquare(int texel, vec2 share) {
	vec4 corners = tableWords(texel);
	vec2 rows = mix(corners.xz, corners.yw, share.x);
	return mix(rows.x, rows.y, share.y);
}

// shapeDepth is negative inside. Beyond the grid it is a lower bound.
float shapeDepth(int kind, Vec own) {
	IVec nodes = SHAPE_NODES[kind];
	Vec loose = (own - SHAPE_LOW[kind]) * SHAPE_FINENESS[kind], held = clamp(loose, Vec(0.0), Vec(nodes - 1));
	IVec cell = min(IVec(held), nodes - 2);
	Vec share = held - Vec(cell), beyond = (loose - held) / SHAPE_FINENESS[kind];
	int texel = SHAPE_AT[kind] + cell.x + nodes.x * (cell.y + (DIM == 3 ? nodes.y * cell[DIM - 1] : 0));
	float depth = inSquare(texel, share.xy);
	if (DIM == 3) depth = mix(depth, inSquare(texel + nodes.x * nodes.y, share.xy), share[DIM - 1]);
	return loose == held ? depth : sqrt(depth * depth + dot(beyond, beyond));
}

// shapeNormal points out of the body. It fades to 0 midway between two sides.
Vec shapeNormal(int kind, Vec own) {
	Vec slope;
	for (int a = 0; a < DIM; a++) {
		Vec reach = Vec(0.0);
		reach[a] = 0.5;
		slope[a] = shapeDepth(kind, own + reach) - shapeDepth(kind, own - reach);
	}
	return slope / max(length(slope), 0.1);
}

Vec ownPlaceIn(Pose pose, UVec position) { return toOwn(pose, separation(position, pose.position)); }
float depthTo(Pose pose, UVec position) { return shapeDepth(pose.kind, ownPlaceIn(pose, position)); }
Vec normalOf(Pose pose, UVec position) { return toBox(pose, shapeNormal(pose.kind, ownPlaceIn(pose, position))); }

// asRead is a point of the own frame as a surface's formulas take it: they add the box's origin.
Vec asRead(int kind, Vec own) { return own + PIVOT[kind] - BOX_ORIGIN; }

int bodyCellIndex(IVec cell) {
	int index = 0;
	for (int a = DIM - 1; a >= 0; a--) index = index * BODY_CELLS[a] + cell[a];
	return index;
}

struct Nearest {
	int body;    // or NO_BODY
	float depth; // or else the cutoff
};

// nearestBody leaves one out. A tie goes to the lower id, so the order of a chain does not matter.
Nearest nearestBody(UVec position, int but) {
	UVec cell, low;
	umulExtended(withinWalls(position) << UVec(WALLED), UVec(BODY_CELLS), cell, low);
	Nearest nearest = Nearest(NO_BODY, CUTOFF);
	int link = int(texelFetch(bodyHeads, bodyCellIndex(IVec(cell))).x);
	do {
		ivec2 entry = link == NO_BODY ? ivec2(0, NO_BODY) : ivec2(texelFetch(bodyLinks, max(link, 0)));
		float depth = depthTo(poseOf(entry.x), position);
		if (link != NO_BODY && entry.x != but && (depth < nearest.depth || depth == nearest.depth && entry.x < nearest.body)) nearest = Nearest(entry.x, depth);
		link = entry.y;
	} while (link != NO_BODY);
	return nearest;
}
