package main

import (
	"strings"

	"sdpd/cases"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
)

type casesCommand struct {
	Name string `arg:"" optional:"" predictor:"builtin" help:"The case to print."`
}

func (*casesCommand) Help() string { return "Example: sdpd cases turing > mine.toml" }

func (k *casesCommand) Run() error {
	if k.Name != "" {
		text, found := cases.Text(strings.ToLower(k.Name))
		if !found {
			return input.Errorf("there is no built-in case %s%s", input.Quote(k.Name), input.Suggest(k.Name, cases.Names()))
		}
		show("%s", text)
		return nil
	}
	for _, name := range cases.Names() {
		c, err := casefile.BuiltIn(name, nil)
		if err != nil {
			return err
		}
		show("%-18s %s\n", name, c.Title)
	}
	return nil
}
