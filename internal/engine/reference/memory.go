package reference

// Bytes is the least memory that the engine needs for a case of this size.
func Bytes(particles, species int) int64 { return int64(particles) * int64(226+36*species) }
