package output

import (
	"encoding/json"
	"errors"
	"path/filepath"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/model"
)

// Format is the version of the folder's layout.
const Format = 2

// The values of Summary.Status.
const (
	Running     = "running" // or killed
	Done        = "done"
	Interrupted = "interrupted"
	Failed      = "failed"
)

// Summary is run.json.
type Summary struct {
	Version     string                    `json:"version"`
	Format      int                       `json:"format"`
	Title       string                    `json:"title"`
	Backend     string                    `json:"backend"`
	Device      string                    `json:"device"`
	Ranks       int                       `json:"ranks"`
	Particles   int                       `json:"particles"`
	Scheme      string                    `json:"scheme"`
	SoundSpeed  float64                   `json:"sound_speed"`
	Earlier     []model.EarlierSoundSpeed `json:"earlier_sound_speeds,omitempty"`
	Steps       int64                     `json:"steps"`
	Time        float64                   `json:"time"`
	TimeStep    float64                   `json:"time_step"`
	Seconds     float64                   `json:"seconds"`
	Rate        float64                   `json:"particle_steps_per_second"`
	DeviceBytes int64                     `json:"device_bytes"`
	Status      string                    `json:"status"`
	Warnings    []string                  `json:"warnings"`
	Error       string                    `json:"error,omitempty"`
	Inputs      []string                  `json:"inputs,omitempty"`
	Profiles    []string                  `json:"profiles,omitempty"`
}

func (s *Summary) soundSpeedAt(time float64) float64 {
	for _, earlier := range s.Earlier {
		if time <= earlier.Until {
			return earlier.Value
		}
	}
	return s.SoundSpeed
}

// ReadSummary reads the run.json of a folder.
func ReadSummary(dir string) (*Summary, error) {
	s, _, err := ReadSummaryText(dir)
	return s, err
}

// ReadSummaryText gives its JSON too, which tells a key that an earlier version lacks from a zero.
func ReadSummaryText(dir string) (*Summary, json.RawMessage, error) {
	data, err := input.ReadFile(filepath.Join(dir, summaryFile), 1<<20)
	if err != nil {
		return nil, nil, err
	}
	var s Summary
	text, _, _ := input.Decode(data) // what is no text is no JSON either
	if err := json.Unmarshal([]byte(text), &s); err != nil || s.Format == 0 || s.Status == "" {
		return nil, nil, errors.Join(input.Errorf("%s is not the summary of a run", filepath.Join(dir, summaryFile)), err)
	}
	return &s, json.RawMessage(text), nil
}

// WriteSummary replaces run.json.
func (f *Folder) WriteSummary(s Summary) error {
	data, err := json.MarshalIndent(s, "", "  ")
	if err != nil {
		return err
	}
	return safefile.WriteBytes(f.Path(summaryFile), append(data, '\n'))
}

// CheckFormat refuses a folder that a newer sdpd wrote.
func (s *Summary) CheckFormat(dir string) error {
	if s.Format > Format {
		return input.Errorf("%s has format version %d, from a newer sdpd; this one reads version %d", dir, s.Format, Format)
	}
	return nil
}
