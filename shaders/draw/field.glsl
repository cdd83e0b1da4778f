// The fields that can be drawn, numbered as model.Field.

uniform uint field;

float fieldOf(int j) {
#if MEASURED == 0
	Vec v = velocityOf(j);
	return field == 3u ? length(v) : field == 0u ? v.x : field == 1u ? v.y : v[DIM - 1];
#elif MEASURED == 1
	float d = 1.0 / volumeOf(thermoOf(j));
	return field == 4u ? d : statePressure(d) + osmoticPressure(j);
#else
	int s = int(field) - 6;
	vec4 group = texelFetch(species, j * GROUPS + (s >> 2));
	vec2 pair = (s & 2) == 0 ? group.xy : group.zw;
	return (s & 1) == 0 ? pair.x : pair.y;
#endif
}
