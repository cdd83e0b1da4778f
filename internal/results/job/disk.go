package job

import (
	"fmt"

	"sdpd/internal/base/machine"
	"sdpd/internal/input"
	"sdpd/internal/results/output"
)

// checkDisk only warns, since the need is an estimate and room can be made meanwhile.
// The warning is this start's alone, so no checkpoint carries it on.
func (j *job) checkDisk() {
	need := output.DiskBytes(j.simulation.Model, j.simulation.Clock.Time)
	if free, known := machine.FreeDisk(j.Out); known && need > free {
		j.ownWarnings = append(j.ownWarnings, fmt.Sprintf("the output may need %s, and the disk of %s has %s free; raise output.every, or take fewer output.formats. "+
			"A full disk stops the run, and leaves its last checkpoint good", input.Bytes(need), j.Out, input.Bytes(free)))
	}
}

func (j *job) warnings() []string {
	return append(append([]string{}, j.ownWarnings...), j.simulation.Warnings()...)
}
