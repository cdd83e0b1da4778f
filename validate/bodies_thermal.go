package validate

import (
	"fmt"
	"strings"

	"sdpd/internal/model/particle"
)

func brownianBodies(s *study) error {
	if err := equipartition(s); err != nil || s.level == short {
		return err
	}
	return einsteinRelation(s)
}

func equipartition(s *study) error {
	const kT = 0.01
	s.note("Light ellipses at a share of 0.35. They are small, so that their velocities are soon forgotten.")
	var moving, turning []float64
	overrides := []string{set("fluid.kT", kT), "domain.size=[48, 48]", `bodies=[{distance = "hypot(x/3.2, y/2.5) - 1", count = 32, density = 0.5}]`}
	span := by(s, 30.0, 1200, 3000)
	err := s.watchBodies(overrides, spaced(5, 5+span, int(2*span)), func(_ int, now sighting) {
		k, squares, spins := &now.Rigid.Kinds[0], 0.0, 0.0
		for _, b := range now.bodies {
			squares, spins = squares+b.Velocity[0]*b.Velocity[0]+b.Velocity[1]*b.Velocity[1], spins+b.Spin[2]*b.Spin[2]
		}
		// The total momentum is held at 0, which takes a body's share of the whole mass.
		free := 1 - k.Mass/(float64(now.FluidParticles)+float64(k.Count)*k.Mass)
		moving, turning = append(moving, k.Mass*squares/float64(2*k.Count)/free), append(turning, k.Inertia.At(2, 2)*spins/float64(k.Count))
	})
	if err != nil {
		return err
	}
	if s.level == short { // too few samples for either alone
		for i := range moving {
			moving[i] = (2*moving[i] + turning[i]) / 3
		}
		mean, spread := blockMean(moving)
		s.near("a body's kinetic kT", kT, mean, 0.1).Spread = spread
		return nil
	}
	for i, samples := range [][]float64{moving, turning} {
		mean, spread := blockMean(samples)
		s.near("kT of a body's "+[]string{"translation", "rotation"}[i], kT, mean, 0.03).Spread = spread
	}
	return nil
}

// einsteinRelation takes the slope of the mean squared displacement and the velocity under
// a force over the same times, since in 2D both still creep up with the box's slowest wave.
func einsteinRelation(s *study) error {
	const kT, side, early, late, every = 0.004, 42.0, 6.0, 14.0, 2.0
	s.note("Nine discs of radius 4 spacings on a square array. Their diffusivity is from t = 6 to 14, and so is the mobility of one of them under a force, with no noise.")
	const sound = "fluid.sound_speed=2.6" // sound crosses the box in that time, so both runs need the same
	var places []string
	for n := range 9 {
		places = append(places, fmt.Sprintf("[%g, %g]", side/3*float64(n%3)+0.3, side/3*float64(n/3)+0.2))
	}
	box, discs := fmt.Sprintf("domain.size=[%g, %[1]g]", side), func(places []string, more string) string {
		return `{distance = "hypot(x, y) - 4", positions = [` + strings.Join(places, ", ") + "]" + more + "}"
	}
	var pulled [2]float64
	err := s.watchBodies([]string{
		box, sound, "bodies=[" + discs(places[:1], ", force = [0.1, 0]") + ", " + discs(places[1:], "") + "]", fmt.Sprintf("fluid.acceleration=[%g, 0]", -0.1/(side*side)),
	}, []float64{early, late}, func(n int, now sighting) { pulled[n] = now.origin(0)[0] })
	if err != nil {
		return err
	}
	var tracks [9][]particle.Vector
	span := by(s, 0.0, 1200, 6000)
	err = s.watchBodies([]string{box, sound, "bodies=[" + discs(places, "") + "]", set("fluid.kT", kT)}, spaced(10, 10+span, int(span/every)), func(_ int, now sighting) {
		for body := range tracks {
			tracks[body] = append(tracks[body], now.origin(body))
		}
	})
	if err != nil {
		return err
	}
	slopes := make([]float64, len(tracks[0])-int(late/every))
	for _, track := range tracks {
		for n := range slopes {
			squared := func(lag float64) float64 {
				x, y := track[n], track[n+int(lag/every)]
				return (x[0]-y[0])*(x[0]-y[0]) + (x[1]-y[1])*(x[1]-y[1])
			}
			slopes[n] += (squared(late) - squared(early)) / (4 * (late - early) * float64(len(tracks)))
		}
	}
	diffusivity, spread := blockMean(slopes)
	s.near("a body's diffusivity, against kT times its mobility", kT*(pulled[1]-pulled[0])/(0.1*(late-early)), diffusivity, 0.1).Spread = spread
	return nil
}
