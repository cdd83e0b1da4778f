package sim

import "slices"

// Warnings lists those of the case, then those that the run has raised. The list only grows.
func (s *Simulation) Warnings() []string { return slices.Clone(s.Model.Warnings) }

// Scheme names the scheme of the fluid.
func (s *Simulation) Scheme() string { return "sdpd" }

// SoundSpeed is the present one.
func (s *Simulation) SoundSpeed() float64 { return s.Model.Fluid.SoundSpeed }
