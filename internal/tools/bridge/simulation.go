package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"sdpd/host"
	"sdpd/internal/engine/sim"
)

type simulation struct {
	*host.Simulation
	warned int
}

type description struct {
	Engine   string   `json:"engine"`
	FellBack bool     `json:"fell_back"` // to the CPU engine, unasked
	End      float64  `json:"end"`
	Profiles []string `json:"profiles"`
}

type clock struct {
	Time    float64 `json:"time"`
	Steps   int64   `json:"steps"`
	Arrived bool    `json:"arrived"`
}

func start(r request) (*simulation, reply, error) {
	s, err := host.Case{Path: r.Path, Text: r.Text, Options: r.options()}.Start()
	if err != nil {
		return nil, reply{}, err
	}
	fellBack := r.Backend != sim.CPU && s.Backend() == sim.CPU
	return &simulation{Simulation: s}, reply{Result: description{s.Engine(), fellBack, s.End(), s.Profiles()}}, nil
}

func (s *simulation) answer(r request) (reply, error) {
	switch r.Do {
	case "clock":
		return reply{Result: clock{Time: s.Time(), Steps: s.Steps()}}, nil
	case "advance":
		return s.advance(r.values[0])
	case "set field":
		return reply{}, s.SetField(r.Name, r.values)
	case "parameters":
		return reply{Result: s.Parameters()}, nil
	case "parameter":
		value, err := s.Parameter(r.Name)
		return reply{values: []float64{value}}, lookUp(err)
	case "set parameter":
		return reply{}, s.SetParameter(r.Name, r.values[0])
	case "series":
		return tableReply(s.Series(), nil)
	case "profile":
		return tableReply(s.Profile(r.Name))
	case "surface":
		return tableReply(s.Surface())
	case "bodies":
		return s.bodies()
	case "picture":
		return pictureReply(s.Draw(r.Set...))
	case "save":
		return reply{}, s.Save(r.Path)
	case "restore":
		return reply{}, s.Restore(r.Path)
	}
	return answerAbout(s, r)
}

// bodies answers as bodiesReply does for a folder.
func (s *simulation) bodies() (reply, error) {
	rows, names, err := s.Bodies()
	answer, err := tableReply(rows, err)
	if err == nil {
		answer.rest, err = json.Marshal(names)
	}
	return answer, err
}

// advance steps for a moment. The caller asks until it has arrived, so it needs no
// other message to stop a run or to see its progress. The pauses change no result.
func (s *simulation) advance(until float64) (reply, error) {
	const moment = 200 * time.Millisecond
	ctx, pause := context.WithCancel(context.Background())
	defer pause()
	began := time.Now()
	err := s.Advance(ctx, until, func(host.Progress) {
		if time.Since(began) > moment {
			pause()
		}
	})
	a := reply{Result: clock{s.Time(), s.Steps(), err == nil}}
	if errors.Is(err, context.Canceled) {
		return a, nil
	}
	return a, err
}

func (s *simulation) freshWarnings() []string {
	fresh := s.Warnings()[s.warned:]
	s.warned += len(fresh)
	return fresh
}
