// Package noise is the random stream of both engines. Every number is a hash of
// the seed, the step and particle ids, so it depends on no order of work.
// shaders/common/noise.glsl computes the same integers.
package noise

import (
	"hash/fnv"
	"math"
)

// Purpose keeps the streams of one step apart.
type Purpose uint64

// The purposes. Jumps + s is that of species s.
const (
	Thermal Purpose = iota
	Firing
	Refill
	Jumps
)

func mix64(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// mix32 scrambles 32 bits, one to one.
func mix32(x uint32) uint32 {
	x = (x ^ x>>16) * 0x7feb352d
	x = (x ^ x>>15) * 0x846ca68b
	return x ^ x>>16
}

// Successor is the seed of a run that starts from the state of another, which had
// its own seed and had come to a step. The two then share no noise.
func Successor(seed, earlier uint64, step int64) uint64 {
	return mix64(mix64(mix64(earlier)^uint64(step))^seed) >> 11 // JSON holds 53 bits
}

// Keys select the numbers of one step and purpose.
type Keys [2]uint32

// StepKeys hashes the seed, the step and the purpose.
func StepKeys(seed uint64, step int64, purpose Purpose) Keys {
	bits := mix64(mix64(mix64(seed)^uint64(step)) ^ uint64(purpose))
	return Keys{uint32(bits), uint32(bits >> 32)}
}

// Particle is an odd number, and differs for all ids below 2^31. The product of
// two is the random word of their pair: uniform, the same from both ends, and
// independent of the word of any pair that shares one particle.
func (k Keys) Particle(id uint32) uint32 {
	const low31 = 1<<31 - 1
	x := (id + k[0]) & low31
	x = (x ^ x>>15) * 0x2c1b3c6d & low31
	x = (x ^ x>>12 ^ k[1]) * 0x297a2d39 & low31
	x = (x ^ x>>15) * 0x7feb352d & low31
	return (x^x>>16)<<1 | 1
}

// Derive gives the nth further word of a pair. The 0th is the word itself.
func Derive(word, n uint32) uint32 {
	if n == 0 {
		return word
	}
	return mix32(word + n*0x9e3779b9)
}

// Centred maps a word to a uniform number of mean 0 and variance 1.
func Centred(word uint32) float64 { return float64(int32(word)) * (1.7320508075688772 / (1 << 31)) }

// Dither is the step's term of an evenly spread sequence in (-1/2, 1/2).
func Dither(step int64) float64 {
	return float64(int64(uint64(step)*0x9e3779b97f4a7c15)>>40) / (1<<24 + 2)
}

// Start draws the starting values of one named field.
type Start uint64

// NewStart hashes the seed and the name.
func NewStart(seed uint64, name string) Start {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name)) // a hash never fails to write
	return Start(mix64(mix64(seed) ^ h.Sum64()))
}

// Uniform is a lattice site's nth number on [0, 1).
func (s Start) Uniform(site, n int) float64 {
	return float64(mix64(mix64(uint64(s)^uint64(site))^uint64(n))>>11) / (1 << 53)
}

// Normal is a lattice site's Gaussian number of variance 1.
func (s Start) Normal(site int) float64 {
	return math.Sqrt(-2*math.Log(1-s.Uniform(site, 0))) * math.Cos(2*math.Pi*s.Uniform(site, 1))
}
