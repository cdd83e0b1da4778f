// Walks the neighbours of a tile of consecutive particles, which then share each
// fetch. The pass defines MIRRORED, the axes whose faces are mirrors. Near one,
// the particle's image walks again: it sees what the particle sees beyond the
// face, reflected. With images or solids, TILE is 1.
//
// A BULK pass knows neither, and leaves the particles near them to a LISTED one.

#include "cells/walk.glsl"
#include "cells/near.glsl"
#include "common/kernel.glsl"

#ifdef WITHOUT_IMAGES
const bool HAS_IMAGES = false;
#else
const bool HAS_IMAGES = !BULK && any(MIRRORED);
#endif

uniform uint ownedFirst, ownedEnd;
uniform usamplerBuffer listed;

int assigned = invocation(); // which tile, or which entry of the list

// The last tile repeats its last particle.
int tileFirst() { return LISTED ? int(texelFetch(listed, assigned).x) : int(ownedFirst) + TILE * assigned; }
int member(int m) { return min(tileFirst() + m, int(ownedEnd) - 1); }
bool isMember(int m) { return tileFirst() + m < int(ownedEnd) && !(BULK && isNearSurface(positionOf(member(m)))); }

// orOwn is where to read a candidate. One that is not valid may lie beyond the particles, where anything may stand.
int orOwn(int j, bool valid) { return valid ? j : member(0); }

UVec here[TILE]; // the members' positions, or their image's
Vec ownPlace;    // of the first member

// From the neighbour in hand to each member. A pass measures all before it uses
// any, so that their roots are taken side by side.
Gap gaps[TILE];
void measureGaps(UVec position, bool valid) { FOR_MEMBERS(gaps[m] = gapBetween(here[m], position, valid)); }

struct Image {
	uint axes;    // a bit for each mirrored axis
	Vec flip;     // -1 along those, and 1 along the rest
	float parity; // their product
} image;

bool mirrors(int a) { return HAS_IMAGES && MIRRORED[a] && (image.axes >> a & 1u) != 0u; }

// The nearer face of an axis: its number as a surface, and the point on it.
int faceOf(int a) { return 2 * a + int(ownPlace[a] > 0.5 * SITES[a]); }
float faceDistance(int a) { return min(ownPlace[a], SITES[a] - ownPlace[a]); }

Vec onFace(int a) {
	Vec x = ownPlace;
	x[a] = x[a] > 0.5 * SITES[a] ? SITES[a] : 0.0;
	return x;
}

#if DRIVEN
bool beyondOutlet() { return mirrors(DRIVEN_AXIS) && faceOf(DRIVEN_AXIS) % 2 != INLET_END[DRIVEN_AXIS]; }
#endif

// unmirrored runs from a neighbour itself, and not its image, to a member.
Vec unmirrored(int m, UVec position) {
	UVec own = here[m];
	for (int a = 0; a < DIM; a++) own[a] = mirrors(a) ? 0u - own[a] : own[a];
	return separation(own, position);
}

// The pass defines these, which surround the walk of each image.
void enterImage();
void leaveImage();

void visitNeighbours() {
	UVec position = positionOf(member(0));
	ownPlace = place(position);
	// Those near a surface stand on a member, or a tile that ends a row would reach from wall to wall.
	if (BULK) FOR_MEMBERS(if (isMember(m)) position = positionOf(member(m)));
	FOR_MEMBERS(here[m] = BULK && !isMember(m) ? position : positionOf(member(m)));
	IVec low = IVec(0), high = IVec(0);
	FOR_MEMBERS(low = min(low, IVec(here[m] - position)); high = max(high, IVec(here[m] - position)));
	Vec extent = (Vec(high) - Vec(low)) * (0.5 * FIXED_UNIT);
	Vec middle = place(position + UVec((low + high) >> 1));

	uint near = 0u;
	for (int a = 0; a < DIM; a++)
		if (HAS_IMAGES && MIRRORED[a] && faceDistance(a) < CUTOFF) near |= 1u << a;
	image.axes = 0u;
	do {
		Vec centre = middle;
		image.parity = 1.0;
		for (int a = 0; a < DIM; a++) {
			image.flip[a] = mirrors(a) ? -1.0 : 1.0;
			image.parity *= image.flip[a];
			if (HAS_IMAGES) here[0][a] = mirrors(a) ? 0u - position[a] : position[a];
			if (mirrors(a)) centre[a] = 2.0 * onFace(a)[a] - centre[a];
		}
		enterImage();
		walk(centre, extent, not(MIRRORED));
		leaveImage();
		image.axes = (image.axes - near) & near; // the next subset
	} while (HAS_IMAGES && image.axes != 0u);
}
