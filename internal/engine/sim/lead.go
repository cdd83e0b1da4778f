package sim

import (
	"sdpd/internal/engine/cluster"
	"sdpd/internal/input/casefile"
)

// OnAllRanks has rank 0 lead, while any other ranks of an MPI job serve their
// slabs of the case that load gives, once for each simulation that it starts.
func OnAllRanks(backend string, device int, load func() (*casefile.Case, error), lead func(Target) error) error {
	world, err := cluster.Join()
	if err != nil {
		return err
	}
	defer world.Close()
	target, err := ChooseForRank(world, backend, device)
	if err == nil {
		target, err = target.sharedBy(world)
	}
	switch {
	case world.Rank() > 0 && err != nil:
		return nil // rank 0 has the same error, and reports it
	case err != nil:
		return err
	case world.Rank() > 0:
		return target.serve(load)
	}
	defer target.dismiss()
	return lead(target)
}
