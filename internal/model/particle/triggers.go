package particle

// Triggers is what a particle remembers of its events, so that it sees a threshold which
// transport has taken it across. The zero value is that of the start.
type Triggers [TriggerWords]uint32

// The words of Triggers.
const (
	// Turned has a bit for each event whose trigger is not as it counts at the start.
	Turned = iota
	// WasBelow and WasAbove have a bit for each comparison that was last seen on that side.
	WasBelow
	WasAbove
	TriggerWords
)

// AddTriggers makes room for them, if there is none.
func (s *State) AddTriggers() {
	if s.Triggers == nil {
		s.Triggers = make([]Triggers, s.Count)
	}
}

// ForgetSides keeps a change by hand from counting as a passage through equality.
func (s *State) ForgetSides() {
	for i := range s.Triggers {
		s.Triggers[i][WasBelow], s.Triggers[i][WasAbove] = 0, 0
	}
}
