package main

import (
	"fmt"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"sdpd/host"
)

// progress is a bar on a terminal, and a line now and then in a log. A nil one shows nothing.
type progress struct {
	bar          *progressbar.ProgressBar
	began, shown time.Time
	first        host.Progress
}

const progressMarks = 1000

func newProgress(first host.Progress) *progress {
	p := &progress{began: time.Now(), shown: time.Now(), first: first}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		p.bar = progressbar.NewOptions(progressMarks, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	return p
}

func (p *progress) update(at host.Progress) {
	if p == nil {
		return
	}
	elapsed, pause := time.Since(p.began), 200*time.Millisecond
	if p.bar == nil {
		pause = max(5*time.Second, min(elapsed/5, 5*time.Minute))
	}
	if time.Since(p.shown) < pause {
		return
	}
	p.shown = time.Now()
	now, end := at.Time, at.End
	left := time.Duration(min(1e9, elapsed.Seconds()*max(0, end-now)/(now-p.first.Time))) * time.Second
	rate := float64(at.Step-p.first.Step) * float64(at.Particles) / elapsed.Seconds()
	text := fmt.Sprintf("t = %.4g, %s particle-steps/s, %s left", now, metric(rate), left)
	if p.bar == nil {
		tell("%3.0f%% %s\n", 100*now/end, text)
		return
	}
	p.bar.Describe(text)
	_ = p.bar.Set(min(progressMarks-1, int(progressMarks*now/end))) // a bar that cannot be drawn is no reason to stop
}

// clear frees the bar's line, until the next update.
func (p *progress) clear() {
	if p != nil && p.bar != nil {
		_ = p.bar.Clear()
	}
}

// metric writes a number with k, M or G.
func metric(value float64) string {
	for _, prefix := range []string{"", " k", " M"} {
		if value < 999.5 {
			return fmt.Sprintf("%.3g%s", value, prefix)
		}
		value /= 1000
	}
	return fmt.Sprintf("%.3g G", value)
}
