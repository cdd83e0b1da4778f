package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"sdpd/gpu"
	"sdpd/internal/base/version"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/tools/bench"
	"sdpd/internal/tools/doctor"
)

type doctorCommand struct {
	Names  []string `arg:"" optional:"" name:"trial" predictor:"trial" help:"The trials to run (default: all, and the rate)."`
	Device int      `placeholder:"N" help:"The GPU, as sdpd devices numbers them."`
}

func (*doctorCommand) Help() string {
	return "The status is 1 if a trial fails, or if there is no OpenGL. The trials are " + strings.Join(doctor.Names(), ", ") + "."
}

// Run prints each line as it is known, so that a driver that hangs or crashes leaves a report too.
func (k *doctorCommand) Run() error {
	trials, err := doctor.Choose(k.Names)
	if err != nil {
		return err
	}
	began := time.Now()
	showSystem()
	target, err := sim.Choose(sim.GPU, k.Device)
	if err != nil {
		return err
	}
	showDevice(target.Device)
	show("\n%-10s %9s  %-15s %-9s %8s %7s\n", "trial", "particles", "exam", "worst", "error", "limit")
	var failed []string
	for _, trial := range trials {
		show("%-10s ", trial.Name)
		result := trial.Run(target)
		if showResult(result); !result.Passed() {
			failed = append(failed, trial.Name)
		}
	}
	if len(k.Names) == 0 {
		if err := showRates(target); err != nil {
			show("FAILED: %v\n", err)
			failed = append(failed, "the rate")
		}
	}
	if failed != nil {
		show("\nVerdict: FAILED (%s), in %.0f s\n", strings.Join(failed, ", "), time.Since(began).Seconds())
		return fmt.Errorf("do not trust results from %s; take --backend cpu or another driver, and send the report above with a bug", target.Device.Name)
	}
	show("\nVerdict: passed, in %.0f s\n", time.Since(began).Seconds())
	return nil
}

func showSystem() {
	show("%-10s sdpd %s, %s, %s/%s, %d threads\n", "program", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	for _, name := range []string{
		"CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "DRI_PRIME", "GALLIUM_DRIVER", "LIBGL_ALWAYS_SOFTWARE", "MESA_LOADER_DRIVER_OVERRIDE",
	} {
		if value, isSet := os.LookupEnv(name); isSet {
			show("%-10s %s=%s\n", "variable", name, value)
		}
	}
	for _, setting := range slices.Sorted(slices.Values(os.Environ())) {
		if strings.HasPrefix(setting, "SDPD_") {
			show("%-10s %s\n", "variable", setting)
		}
	}
}

func showDevice(d gpu.Device) {
	show("%-10s %d: %s%s\n", "device", d.Index, d.Name, when(d.Software, ", a software device and no card"))
	show("%-10s OpenGL %s\n", "driver", d.Driver)
	show("%-10s %s a buffer, %d texels a texture%s\n", "limits", input.Bytes(d.MaxBufferBytes), d.MaxTexels, when(d.MemoryBytes > 0, ", "+input.Bytes(d.MemoryBytes)+" in all"))
}

// showResult ends the line that the trial's name has begun.
func showResult(r doctor.Result) {
	lead := fmt.Sprintf("%9d", r.Particles)
	for _, f := range r.Findings {
		show("%s  %-15s %-9s %8.1e %7g  %s\n", lead, f.Exam, when(f.Error != 0, f.Worst), f.Error, f.Limit, when(f.Passed(), "ok")+when(!f.Passed(), "FAILED"))
		lead = strings.Repeat(" ", 20)
	}
	if r.Err != nil {
		show("%s  FAILED: %v\n", lead, r.Err)
	}
}

// showRates takes boxes that fill a card, or smaller ones where the CPU does the work.
func showRates(target sim.Target) error {
	const seconds = 0.3
	names := []string{"thermal-2d-1.44m", "still-2d-1.44m"}
	if target.Device.Software {
		names = []string{"thermal-2d-10k", "still-2d-140k"}
	}
	workloads, err := bench.Choose(names)
	show("\n")
	for _, w := range workloads {
		r, err := w.Measure(target, seconds, nil)
		if err != nil {
			return err
		}
		show("%-10s %s particle-steps/s in %s\n", "rate", metric(r.Rate), w.Name)
	}
	return err
}
