package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

// A flag that has been released is never taken out of this list.
var releasedFlags = map[string]string{
	"run":        "set out backend device resume overwrite quiet",
	"check":      "set backend device",
	"cases":      "",
	"render":     "make out times species threshold set backend device " + releasedRenderFlags,
	"view":       "set backend device " + releasedRenderFlags,
	"sweep":      "set vary out shard times backend device resume overwrite quiet",
	"compare":    "set steps device",
	"validate":   "full paper-size sbml out backend device",
	"bench":      "seconds json set backend device",
	"doctor":     "device",
	"devices":    "",
	"completion": "",
}

const releasedRenderFlags = "fields field colormap range size style bare zoom center view slice level camera fps"

func TestReleasedFlagsStay(t *testing.T) {
	children := kong.Must(&commands{}, kong.Vars{"version": ""}).Model.Children
	for command, flags := range releasedFlags {
		i := slices.IndexFunc(children, func(n *kong.Node) bool { return n.Name == command })
		if i < 0 {
			t.Fatalf("the command %s is gone", command)
		}
		for name := range strings.FieldsSeq(flags) {
			if !slices.ContainsFunc(children[i].Flags, func(f *kong.Flag) bool { return f.Name == name || slices.Contains(f.Aliases, name) }) {
				t.Errorf("%s has lost --%s", command, name)
			}
		}
	}
}
