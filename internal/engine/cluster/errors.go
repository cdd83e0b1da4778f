package cluster

import (
	"errors"
	"fmt"

	"sdpd/internal/input"
)

// ErrNeighbour is the error of a rank that has only seen another one fail.
var ErrNeighbour = errors.New("another rank has failed")

const (
	badInput   = 'b'
	otherError = 'e'
)

// Agree gives every rank the error of the lowest rank that has one of its own.
func Agree(w World, mine error) error {
	if w.Size() == 1 {
		return mine
	}
	var message []byte
	if mine != nil && !errors.Is(mine, ErrNeighbour) {
		if message = append([]byte{otherError}, mine.Error()...); input.IsBad(mine) {
			message[0] = badInput
		}
	}
	for rank, theirs := range w.Share(message) {
		switch {
		case len(theirs) == 0:
		case rank == w.Rank():
			return mine
		case theirs[0] == badInput:
			return input.Errorf("rank %d: %s", rank, theirs[1:])
		default:
			return fmt.Errorf("rank %d: %s", rank, theirs[1:])
		}
	}
	return mine
}
