package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/base/version"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/tools/bench"
)

type benchCommand struct {
	Names   []string `arg:"" optional:"" name:"workload" predictor:"workload" help:"The workloads to measure (default: thermal and still up to 2d-1.44m and 3d-33k, and shifted-2d-140k)."`
	Seconds float64  `default:"1" help:"The length of each of the three rounds."`
	JSON    string   `name:"json" placeholder:"FILE" predictor:"file" help:"Write the results as JSON too. With -, only JSON goes to standard output."`
	Set     []string `sep:"none" placeholder:"KEY=VALUE" help:"Override a key of the Turing case. Repeatable."`
	engineFlags
}

func (*benchCommand) Help() string {
	return "Each workload is the Turing case, at rest, or with a step of 0.001 at kT = 0.025 or in a shear at kT = 0: " + strings.Join(bench.Names(), ", ") + "."
}

type benchReport struct {
	Version string         `json:"version"`
	Backend string         `json:"backend"`
	Device  string         `json:"device"`
	Driver  string         `json:"driver,omitempty"`
	Ranks   int            `json:"ranks"`
	Results []bench.Result `json:"results"`
}

func (k *benchCommand) Run() error {
	workloads, err := bench.Choose(k.Names)
	if err != nil {
		return err
	}
	if !(k.Seconds > 0 && k.Seconds <= 3600) {
		return input.Errorf("--seconds must be above 0 and at most 3600")
	}
	next := 0
	load := func() (*casefile.Case, error) {
		next++
		return workloads[next-1].Case(k.Set)
	}
	return sim.OnAllRanks(k.Backend, k.Device, load, func(target sim.Target) error { return k.lead(target, workloads) })
}

func (k *benchCommand) lead(target sim.Target, workloads []bench.Workload) error {
	table := show
	if k.JSON == "-" {
		table = tell
	}
	tell("Measuring %s\n", target)
	table("%-17s %9s %16s %7s %10s %10s %8s\n", "workload", "particles", "particle-steps/s", "spread", "B/particle", "dispatches", "GL calls")
	results := benchReport{Version: version.String(), Backend: target.Backend, Device: target.Device.Name, Driver: target.Device.Driver, Ranks: target.Ranks()}
	for _, w := range workloads {
		r, err := w.Measure(target, k.Seconds, k.Set)
		if err != nil {
			return err
		}
		results.Results = append(results.Results, r)
		table("%-17s %9d %16s %6.1f%% %10d %10.1f %8.1f\n", r.Workload, r.Particles, metric(r.Rate),
			100*(r.Fastest-r.Slowest)/r.Rate, r.DeviceBytes/int64(r.Particles), r.Dispatches, r.Calls)
		var shares []string
		for _, pass := range r.Passes {
			if pass.Share >= 0.005 {
				shares = append(shares, fmt.Sprintf("%s %.0f%%", pass.Name, 100*pass.Share))
			}
		}
		table("%s", when(shares != nil, "    "+strings.Join(shares, ", ")+when(r.Sent > 0, "; rank 0 sends "+input.Bytes(int64(r.Sent))+" a step")+"\n"))
		if r.Tuning != nil {
			table("    %s\n", r.Tuning)
		}
	}
	text, err := json.MarshalIndent(results, "", "  ")
	switch {
	case err != nil || k.JSON == "":
		return err
	case k.JSON == "-":
		show("%s\n", text)
		return nil
	}
	return safefile.WriteBytes(k.JSON, append(text, '\n'))
}
