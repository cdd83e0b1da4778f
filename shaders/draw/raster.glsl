// A grid of points, as model.Raster. Uniforms are scalars, so it comes in a buffer.

uniform samplerBuffer raster;
uniform uint rasterWidth, rasterHeight;

Vec rasterVector(int n) { return Vec(texelFetch(raster, n)); }

Vec rasterPoint(uint n) {
	return rasterVector(0) + float(n % rasterWidth) * rasterVector(1) + float(n / rasterWidth % rasterHeight) * rasterVector(2)
		+ float(n / (rasterWidth * rasterHeight)) * rasterVector(3);
}
