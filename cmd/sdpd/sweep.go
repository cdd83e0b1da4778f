package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sdpd/host"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/tools/sweep"
)

type sweepCommand struct {
	caseFlags
	Vary  []string  `required:"" sep:"none" placeholder:"KEY=A,B,C" help:"The values of one key. Repeatable."`
	Out   string    `placeholder:"DIR" predictor:"file" help:"The folder for the runs and their summary (default: out/NAME-sweep)."`
	Shard string    `default:"0/1" placeholder:"I/N" help:"Take every Nth run, from the Ith on. I counts from 0, and N stands for 0 too."`
	Times []float64 `placeholder:"T" help:"The times of the contact sheet (default: four)."`
	Plot  []string  `sep:"none" placeholder:"A,B" help:"The results to plot against what varies: columns of series.csv, spots_SPECIES, wavelength_SPECIES, or formulas of them. Repeatable."`
	From  *float64  `placeholder:"T" help:"Plot each result's mean from this time on (default: its last value)."`
	formatFlag
	backendFlag
	Device []int `default:"0" placeholder:"N" help:"The GPUs, each of which takes one run at a time (default: 0)."`
	folderFlags
}

func (*sweepCommand) Help() string {
	return "Example: sdpd sweep turing-thermal --vary fluid.kT=0,0.025,0.05,0.1 --vary time.seed=1,2,3\n\n" +
		"It writes summary.csv and results.csv; plots over time, against what varies, and as maps; and a contact sheet. Under mpirun, sdpd-mpi shares the runs among the ranks."
}

func (k *sweepCommand) Run(ctx context.Context) error {
	ctx = interruptible(ctx)
	world, err := cluster.Join()
	if err != nil {
		return err
	}
	defer world.Close()
	s, err := k.plan(world)
	if err == nil {
		err = k.blame(s.Check(ctx))
	}
	if err = cluster.Agree(world, err); err == nil {
		if failed := s.Run(ctx); failed > 0 {
			err = fmt.Errorf("%d runs failed", failed)
		}
		// No rank leaves before all are done, or mpirun would end the rest.
		if err = cluster.Agree(world, err); ctx.Err() != nil {
			err = fmt.Errorf("%w; --resume continues the sweep", context.Cause(ctx))
		} else if world.Rank() == 0 {
			err = errors.Join(err, s.Summarise(ctx))
			show("%s", when(!k.Quiet, "The summary is "+filepath.Join(s.Out, "summary.csv")+"\n"))
		}
	}
	if world.Rank() > 0 {
		return nil // rank 0 reports for all
	}
	return err
}

// blame names --vary in a fault of a varied value.
func (k *sweepCommand) blame(err error) error {
	for _, setting := range k.Vary {
		key, _, _ := strings.Cut(setting, "=")
		err = blameFlag(err, strings.TrimSpace(key), "--vary "+strings.TrimSpace(key))
	}
	return err
}

func (k *sweepCommand) plan(world cluster.World) (*sweep.Sweep, error) {
	s := &sweep.Sweep{Case: k.Case, Overrides: k.Set, Out: k.Out, Resume: k.Resume, Overwrite: k.Overwrite, Times: k.Times}
	s.From, s.Formats = k.From, k.Format
	for _, list := range k.Plot {
		s.Plot = append(s.Plot, casefile.SplitList(list)...)
	}
	if name := filepath.Base(k.Case); s.Out == "" {
		s.Out = filepath.Join("out", strings.TrimSuffix(name, filepath.Ext(name))+"-sweep")
	}
	s.Report = func(name string, err error) {
		if err != nil {
			tell("%s: %v\n", name, err)
		} else if !k.Quiet {
			tell("%s: done\n", name)
		}
	}
	s.Warn = func(name, text string) { tell("%s: warning: %s\n", name, text) }
	for _, device := range slices.Compact(slices.Sorted(slices.Values(k.Device))) {
		target, err := sim.ChooseForRank(world, k.Backend, device)
		if err != nil {
			return nil, err
		}
		if s.Engines = append(s.Engines, host.Options{Backend: target.Backend, Device: target.Device.Index}); !k.Quiet {
			tell("Sweeping on %s\n", target)
		} else if target.WhyNotGPU != nil {
			tellWarning("sweeping on " + target.String())
		}
	}
	first, second, _ := strings.Cut(k.Shard, "/")
	shard, errShard := strconv.Atoi(first)
	shards, errShards := strconv.Atoi(second)
	if errShard != nil || errShards != nil || shard < 0 || shard > shards || shards < 1 || shards > 1e6 {
		return nil, input.Errorf("--shard %s: write it as I/N, with I from 0 to N-1, or from 1 to N", input.Quote(k.Shard))
	}
	s.Shard, s.Shards = shard%shards+shards*world.Rank(), shards*world.Size()
	return s, s.Vary(k.Vary)
}
