package host

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/output"
)

// editedMark joins a checkpoint's physics, with the changed parameters. No case has
// such settings, so `sdpd run --resume` cannot take the state for that of the plain case.
var editedMark = casefile.Setting{Key: "state", Value: "edited"}

// Save writes a checkpoint, with any changed parameters. An older file at path
// stays until the new one is whole. [Simulation.Restore] goes on from it with the
// bytes that this simulation goes on with, and start.state begins a new case from it.
func (s *Simulation) Save(path string) error {
	if s.closed {
		return errClosed
	}
	stored, err := s.inner.Checkpoint()
	if err != nil {
		return mark(err)
	}
	if !s.recipe.edited {
		return mark(stored.Save(path))
	}
	file := *stored
	file.Physics = append(slices.Clone(stored.Physics), editedMark)
	for _, name := range slices.Sorted(maps.Keys(s.recipe.parameters)) {
		file.Physics = append(file.Physics, casefile.Setting{Key: parameterPrefix + name, Value: s.recipe.parameters[name]})
	}
	if err := file.Save(path); err != nil {
		return mark(err)
	}
	// Restore will take its forecasts from this state, so the simulation does too.
	c, err := s.recipe.read()
	if err == nil {
		err = s.rebuild(s.recipe, c, stored)
	}
	return mark(err)
}

// Restore goes on from a checkpoint of the same case, or from that in a run's
// folder. It takes the stored time and parameters, and begins a new series. It also
// revives a simulation that has failed.
func (s *Simulation) Restore(path string) error {
	if s.closed {
		return errClosed
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, output.CheckpointFile)
	}
	stored, err := checkpoint.Load(path)
	if err != nil {
		return mark(err)
	}
	r := s.recipe.asStored(stored)
	c, err := r.read()
	if err != nil {
		return mark(err)
	}
	var problems input.Problems
	for _, key := range sim.Changes(c, stored) {
		problems = append(problems, c.Problem(key, "differs from the run that saved %s; to start a new case from its state, set start.state", path))
	}
	if err = problems.Err(); err == nil {
		err = s.rebuild(r, c, stored)
	}
	if errors.Is(err, sim.ErrMismatch) {
		return refuse("%s is damaged: %v", path, err)
	}
	if err == nil {
		s.history.rows = nil
	}
	return mark(err)
}

// asStored takes out of a checkpoint what Save has added.
func (r *recipe) asStored(stored *checkpoint.Checkpoint) *recipe {
	then := &recipe{source: r.source, set: r.set, parameters: map[string]string{}, edited: slices.Contains(stored.Physics, editedMark)}
	stored.Physics = slices.DeleteFunc(stored.Physics, func(s casefile.Setting) bool {
		name, isParameter := strings.CutPrefix(s.Key, parameterPrefix)
		if isParameter {
			then.parameters[name] = s.Value
		}
		return isParameter || s == editedMark
	})
	return then
}
