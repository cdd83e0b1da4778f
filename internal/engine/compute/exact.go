package compute

import (
	"math"
	"math/big"
	"slices"
)

// The layout of a sum in exact.glsl.
const (
	limbs    = 10
	sumWords = 2*limbs + 1
)

// exactSum adds the sums that start at the same word of each rank's part. It is nil
// if a term was not finite.
func exactSum(parts [][]uint32, first int) *big.Rat {
	whole := func(words []uint32) *big.Int {
		n := new(big.Int)
		for _, word := range slices.Backward(words) {
			n.Lsh(n, 32).Add(n, big.NewInt(int64(word)))
		}
		return n
	}
	sum := new(big.Int)
	for _, part := range parts {
		words := part[first:][:sumWords]
		if words[2*limbs] != 0 {
			return nil
		}
		sum.Add(sum, whole(words[:limbs])).Sub(sum, whole(words[limbs:2*limbs]))
	}
	return new(big.Rat).SetFrac(sum, new(big.Int).Lsh(big.NewInt(1), 150))
}

func roundedSum(parts [][]uint32, first int) float64 {
	sum := exactSum(parts, first)
	if sum == nil {
		return math.NaN()
	}
	rounded, _ := sum.Float64()
	return rounded
}
