package main

import (
	"fmt"

	"github.com/alecthomas/kong"
	predict "github.com/posener/complete"
	"github.com/willabides/kongplete"

	"sdpd/cases"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/tools/bench"
	"sdpd/internal/tools/doctor"
	"sdpd/validate"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `Example, for ~/.bashrc: eval "$(sdpd completion bash)"`
}

func (k *completionCommand) Run() error {
	_, err := fmt.Println(map[string]string{
		"bash": "complete -C sdpd sdpd",
		"zsh":  "autoload -U +X bashcompinit && bashcompinit\ncomplete -C sdpd sdpd",
		"fish": "complete -f -c sdpd -a '(env COMP_LINE=(commandline -cp) sdpd)'",
	}[k.Shell])
	return err
}

// complete answers a shell that asks for completions, and then ends the program.
func complete(parser *kong.Kong) {
	builtIn := predict.PredictSet(cases.Names()...)
	kongplete.Complete(parser, kongplete.WithPredictors(map[string]predict.Predictor{
		"case": predict.PredictOr(builtIn, predict.PredictFiles("*.toml")), "builtin": builtIn, "file": predict.PredictFiles("*"),
		"backend": predict.PredictSet(sim.Auto, sim.GPU, sim.CPU), "colormap": predict.PredictSet(casefile.Colormaps...),
		"benchmark": predict.PredictSet(validate.Names()...), "workload": predict.PredictSet(bench.Names()...),
		"trial": predict.PredictSet(doctor.Names()...),
	}))
}
