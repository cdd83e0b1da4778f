//go:build !mpi

package cluster

import (
	"os"
	"strconv"

	"sdpd/internal/input"
)

// Join refuses to be one of several ranks, each of which would do the whole job.
func Join() (World, error) {
	for _, variable := range []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"} {
		if size, _ := strconv.Atoi(os.Getenv(variable)); size > 1 {
			return nil, input.Errorf("this sdpd has no MPI, and was started on %d ranks; use sdpd-mpi, from make build-mpi", size)
		}
	}
	return Alone{}, nil
}
