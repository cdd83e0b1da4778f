// A fluid at rest keeps only its species, in the order of the lattice's sites, and
// each site is a cell. This stands for sorted.glsl, and works the rest out.

uniform usamplerBuffer ids; // where HAS_IDS

const int LAYER_SITES = DIM == 2 ? CELLS.x : CELLS.x * CELLS.y;

IVec siteOf(int i) {
	IVec site;
	uint rest = uint(i);
	for (int a = 0; a < DIM - 1; a++) {
		site[a] = int(rest % uint(CELLS[a]));
		rest /= uint(CELLS[a]);
	}
	int layer = int(rest) + FIRST_LAYER;
	site[DIM - 1] = layer < CELLS[DIM - 1] ? layer : layer - CELLS[DIM - 1];
	return site;
}

int indexOf(IVec site) { return cellIndex(site); }

// Half a spacing is HALF_WHOLE + HALF_FRACTION units of a position.
UVec sitePosition(IVec site) {
	IVec halves = 2 * site + 1;
	return UVec(halves) * HALF_WHOLE + UVec(IVec(Vec(halves) * HALF_FRACTION + 0.5));
}

// folded brings a place along an axis into the box, across a periodic edge or in a mirror.
int folded(int a, int place) {
	int n = CELLS[a], inside = place < 0 ? (BOUNDED[a] ? -1 - place : place + n) : place >= n ? (BOUNDED[a] ? 2 * n - 1 - place : place - n) : place;
	return clamp(inside, 0, n - 1); // a tile may hang far over the end
}

int columnOf(IVec site) { return folded(0, site.x) + (DIM == 3 ? CELLS.x * folded(1, site.y) : 0); }
int layerStart(int layer) { return storedLayer(folded(DIM - 1, layer)) * LAYER_SITES; }

// A site with no solid within the cutoff has FAR_DEPTH.
float siteDepth(int i) { return SOLIDS > 0 ? texelFetch(depths, i).x : FAR_DEPTH; }

// A plain site feels no solid, and no face that is more than a mirror.
bool isPlain(IVec site, int i) {
	return all(greaterThanEqual(site, PLAIN_FIRST)) && all(lessThan(site, PLAIN_END)) && siteDepth(i) == FAR_DEPTH;
}

UVec positionOf(int i) { return sitePosition(siteOf(i)); }
Vec velocityOf(int i) { return Vec(0.0); }
int homeOf(int i) { return i; }
bool isSolid(int i) { return siteDepth(i) < 0.0; }
bool isFrozen(int i) { return isSolid(i); }
Thermo thermoOf(int i) { return Thermo(inversesqrt(LATTICE_DENSITY), 0.0, 0u, siteDepth(i)); }

uint idOf(int i) {
	if (HAS_IDS) return texelFetch(ids, i).x;
	IVec site = siteOf(i);
	return uint(columnOf(site) + site[DIM - 1] * LAYER_SITES);
}
