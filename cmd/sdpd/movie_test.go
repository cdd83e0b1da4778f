//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sdpd/internal/engine/enginetest"
)

func TestMoviesTakeAnEncoderThatFFmpegHas(t *testing.T) {
	ffmpeg, err := exec.LookPath("ffmpeg")
	enginetest.Check(t, err)
	wrappers := t.TempDir()
	t.Setenv("PATH", wrappers+string(os.PathListSeparator)+os.Getenv("PATH"))
	for lacking, want := range map[string]string{"*264*": "vp9,320,200,3", "*264*|*vpx*": "mpeg4,320,200,3", "*": ""} {
		wrapper := fmt.Sprintf("#!/bin/sh\nfor word; do\n[ \"$last\" = -c:v ] && case $word in %s) echo Unknown encoder >&2; exit 1; esac\nlast=$word\ndone\nexec %s \"$@\"\n", lacking, ffmpeg)
		enginetest.Check(t, os.WriteFile(filepath.Join(wrappers, "ffmpeg"), []byte(wrapper), 0o777))
		out := filepath.Join(t.TempDir(), "run")
		text, err := exec.Command("sdpd", "run", "testdata/everything.toml", "--backend", "cpu", "--out", out,
			"--set", "time.end=0.02", "--set", "output={every=0.01, formats=['mp4']}").CombinedOutput()
		if want == "" {
			if _, absent := os.Stat(out); statusOf(err) != statusBadInput || !strings.Contains(string(text), "runs none (Unknown encoder)") || absent == nil {
				t.Errorf("with no encoder, got %v: %s", err, text)
			}
			continue
		}
		if err != nil {
			t.Fatalf("%v: %s", err, text)
		}
		got := mustRun(t, "ffprobe", "-v", "error", "-count_frames", "-show_entries", "stream=codec_name,width,height,nb_read_frames", "-of", "csv=p=0", filepath.Join(out, "movie.mp4"))
		if strings.TrimSpace(got) != want {
			t.Errorf("without %s the movie is %s, want %s", lacking, got, want)
		}
	}
}
