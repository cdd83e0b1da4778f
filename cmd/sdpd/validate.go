package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"sdpd/validate"
)

type validateCommand struct {
	Names     []string `arg:"" optional:"" name:"name" predictor:"benchmark" help:"The benchmarks to run (default: all but turing-paper, which is long)."`
	Full      bool     `help:"Run the long versions."`
	PaperSize bool     `help:"Run turing-thermal at the paper's size: 75 by 75, to t = 1500."`
	SBML      string   `name:"sbml" placeholder:"DIR" predictor:"file" help:"Run the cases of the SBML test suite below this folder."`
	Out       string   `default:"out/validation" placeholder:"DIR" predictor:"file" help:"The folder for the report (default: out/validation)."`
	engineFlags
}

func (*validateCommand) Help() string {
	return "The status is 1 if a row fails. The benchmarks are " + strings.Join(validate.Names(), ", ") + "."
}

func (k *validateCommand) Run() error {
	failed, err := validate.Run(validate.Options{
		Names: k.Names, Full: k.Full, PaperSize: k.PaperSize, SBMLSuite: k.SBML, Backend: k.Backend, Device: k.Device,
		Out: k.Out, Results: os.Stdout, Progress: os.Stderr,
	})
	if err != nil {
		return err
	}
	if tell("The report is %s\n", filepath.Join(k.Out, "report.html")); failed > 0 {
		return fmt.Errorf("%d rows failed", failed)
	}
	return nil
}
