// Package shaders holds the compute shaders: a .comp file for each pass, and
// .glsl files for the pieces that they share, in a folder for each job.
package shaders

import (
	"embed"
	"io/fs"
	"regexp"
	"strings"
)

//go:embed */*.comp */*.glsl
var files embed.FS

var includeLine = regexp.MustCompile(`^#include "([^"]+)"`)

// Source returns the text of a pass, such as "force", with each file that it
// includes put in once. generate gives the text for `#include "generated/NAME"`.
// What is under `#if NAME` is left out where that text has defined NAME as 0.
func Source(pass string, generate func(name string) string) (string, error) {
	var out strings.Builder
	seen, branches := map[string]bool{}, branches{off: map[string]bool{}}
	var include func(name string) error
	include = func(name string) error {
		if seen[name] {
			return nil
		}
		seen[name] = true
		if piece, generated := strings.CutPrefix(name, "generated/"); generated {
			text := generate(piece)
			branches.note(text)
			out.WriteString(text)
			return nil
		}
		text, err := files.ReadFile(name)
		for line := range strings.Lines(string(text)) {
			if !branches.keeps(line) {
				continue
			}
			if match := includeLine.FindStringSubmatch(line); match == nil {
				out.WriteString(line)
			} else if err := include(match[1]); err != nil {
				return err
			}
		}
		return err
	}
	err := include(locate(pass + ".comp"))
	return out.String(), err
}

// locate finds a file's folder. No two folders have a file of one name.
func locate(name string) string {
	folders, _ := files.ReadDir(".") // the embedded root is always there
	for _, folder := range folders {
		if _, err := fs.Stat(files, folder.Name()+"/"+name); err == nil {
			return folder.Name() + "/" + name
		}
	}
	return name
}
