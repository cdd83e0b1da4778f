package bridge

import (
	"encoding/json"
	"slices"

	"sdpd/host"
	"sdpd/internal/input"
	"sdpd/internal/results/output"
)

// savedRuns has those that were last read, the latest first. Each request names its
// folder, so any may be dropped, and a sweep of hundreds takes the memory of a few.
type savedRuns []*savedRun

const runsKept = 4

type savedRun struct {
	*host.Folder
	number int
	grids  []output.Entry // the frames that were saved only as grids
	frame  fields         // the last that was read
	time   float64        // of that frame
}

type contents struct {
	Times    []float64 `json:"times"`
	Profiles []string  `json:"profiles"`
}

func (runs *savedRuns) answer(r request) (reply, error) {
	run := &savedRun{number: r.Run}
	if i := slices.IndexFunc(*runs, func(kept *savedRun) bool { return kept.number == r.Run }); i >= 0 {
		run = (*runs)[i]
		*runs = slices.Delete(*runs, i, i+1)
	} else {
		var err error
		if run.Folder, err = host.Open(r.Path, host.Options{Backend: r.Backend, Device: r.Device}); err != nil {
			return reply{}, err
		}
		if run.grids, err = output.ListGrids(r.Path); err != nil {
			return reply{}, err
		}
	}
	*runs = append(savedRuns{run}, (*runs)[:min(len(*runs), runsKept-1)]...)
	return run.answer(r)
}

func (run *savedRun) answer(r request) (reply, error) {
	switch r.Do {
	case "contents":
		times := run.Times()
		for _, e := range run.grids {
			times = append(times, e.Time)
		}
		slices.Sort(times)
		return reply{Result: contents{times, run.Profiles()}}, nil
	case "summary":
		_, text, err := output.ReadSummaryText(r.Path)
		return reply{Result: text}, err
	case "series":
		return tableReply(run.Series())
	case "profile":
		return tableReply(run.Profile(r.Name))
	case "bodies":
		return bodiesReply(r.Path)
	}
	// A time, unlike an index, still means the same frame in a folder that has changed.
	time := r.values[0]
	if i := slices.Index(run.Times(), time); i >= 0 && r.Do == "picture" {
		return pictureReply(run.Draw(i, r.Set...))
	}
	if run.frame == nil || run.time != time {
		frame, err := run.frameAt(r.Path, time)
		if err != nil {
			return reply{}, err
		}
		run.frame, run.time = frame, time
	}
	if _, onlyGrid := run.frame.(*gridFrame); onlyGrid && r.Do == "picture" {
		return reply{}, noParticles(r.Path)
	}
	if r.Do == "surface" {
		return surfaceReply(run.frame)
	}
	return answerAbout(run.frame, r)
}

func (run *savedRun) frameAt(dir string, time float64) (fields, error) {
	if i := slices.Index(run.Times(), time); i >= 0 {
		return run.Frame(i)
	}
	if i := slices.IndexFunc(run.grids, func(e output.Entry) bool { return e.Time == time }); i >= 0 {
		return readGridFrame(dir, run.grids[i])
	}
	return nil, input.Errorf("%s no longer has a frame at t = %g; open it again", dir, time)
}

// bodiesReply is a table whose column of names holds indices into the rest, a list in JSON.
func bodiesReply(dir string) (reply, error) {
	table, names, err := output.ReadBodies(dir)
	if err != nil {
		return reply{}, err
	}
	rest, err := json.Marshal(names)
	return reply{Result: table.Names, values: slices.Concat(table.Columns...), rest: rest}, err
}
