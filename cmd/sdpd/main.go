// Command sdpd runs smoothed dissipative particle dynamics with advection,
// diffusion and reaction.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/alecthomas/kong"

	"sdpd/internal/base/version"
	"sdpd/internal/input"
)

type commands struct {
	Run        runCommand        `cmd:"" help:"Run a case into an output folder."`
	Check      checkCommand      `cmd:"" help:"Check a case, and print its size, time step and dimensionless numbers."`
	Cases      casesCommand      `cmd:"" help:"List the built-in cases, or print one to start from."`
	Render     renderCommand     `cmd:"" help:"Make pictures, movies, plots and pattern measures of a saved run."`
	View       viewCommand       `cmd:"" help:"Run a case in a window."`
	Sweep      sweepCommand      `cmd:"" help:"Run every combination of some settings, and sum the runs up."`
	Compare    compareCommand    `cmd:"" help:"Hold the GPU engine against the CPU engine, or one saved run against another."`
	Validate   validateCommand   `cmd:"" help:"Run the benchmarks against their references, and write a report."`
	Bench      benchCommand      `cmd:"" help:"Measure the rate of the step, and each shader's share."`
	Doctor     doctorCommand     `cmd:"" help:"Test a GPU against the CPU engine in under a minute, and print a report."`
	Devices    devicesCommand    `cmd:"" help:"List the OpenGL devices."`
	Completion completionCommand `cmd:"" help:"Print the lines that give a shell completion for sdpd."`
	Bridge     bridgeCommand     `cmd:"" hidden:"" help:"Answer the Python package on standard input and output."`

	Version kong.VersionFlag `help:"Print the version."`
}

// The exit statuses. A signal gives 128 plus its number.
const (
	statusFailed   = 1
	statusBadInput = 2
)

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	parser := kong.Must(&commands{}, kong.Name("sdpd"), kong.Vars{"version": "sdpd " + version.String()},
		kong.Description("Smoothed dissipative particle dynamics with advection, diffusion and reaction. To begin: sdpd run turing"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}))
	complete(parser)
	chosen, err := parser.Parse(withHelpAsFlag(args))
	if err != nil {
		return report(input.Errorf("%v; see sdpd --help", err))
	}
	chosen.BindTo(context.Background(), (*context.Context)(nil))
	return report(chosen.Run())
}

// withHelpAsFlag reads "sdpd" and "sdpd help COMMAND" as asking for --help.
func withHelpAsFlag(args []string) []string {
	if len(args) > 0 && args[0] != "help" {
		return args
	}
	return append(slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "help" }), "--help")
}

// report prints an error, and gives its exit status.
func report(err error) int {
	if err == nil {
		return 0
	}
	tell("sdpd: %v\n", err)
	var stop interruption
	switch {
	case errors.As(err, &stop):
		return 128 + int(stop)
	case input.IsBad(err):
		return statusBadInput
	}
	return statusFailed
}

// Results go to standard output, and progress and warnings to standard error.

func show(format string, args ...any) { _, _ = fmt.Fprintf(os.Stdout, format, args...) }
func tell(format string, args ...any) { _, _ = fmt.Fprintf(os.Stderr, format, args...) }

func tellWarning(text string) { tell("warning: %s\n", text) }

func tellWarnings(texts []string) {
	for _, text := range texts {
		tellWarning(text)
	}
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
