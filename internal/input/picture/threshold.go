package picture

import "fmt"

// Cut makes every shade 0 below a threshold, and else 1. A threshold between 0 and
// 1 is a share of white, and any other a pixel value.
func (s *Stack) Cut(threshold float64) error {
	if threshold > 0 && threshold < 1 {
		threshold = s.black + threshold*(s.white-s.black)
	}
	if threshold <= s.darkest || threshold > s.lightest {
		return fmt.Errorf("the pixel value %.6g parts nothing, since %s", threshold, s.Range())
	}
	s.white, s.sharp = threshold, true
	return nil
}

// Range describes the pixel values.
func (s *Stack) Range() string {
	return fmt.Sprintf("the pixels run from %.6g to %.6g", s.darkest, s.lightest)
}

// GuessedWhite gives the value that is taken as white, where neither the format nor the lightest pixel has it.
func (s *Stack) GuessedWhite() (white float64, guessed bool) {
	return s.white, !s.sharp && s.white != s.top && s.white != s.lightest && s.lightest > 0
}

// Balance puts the shade 0.5 between the dark and the light of a mask. That is half
// of the format's white wherever it parts the pixels, and else midway between them.
// doubt tells where that is a guess.
func (s *Stack) Balance() (doubt string, err error) {
	if s.darkest == s.lightest {
		return "", fmt.Errorf("has only one shade, the pixel value %.6g, and so no shape; what is transparent counts as white", s.darkest)
	}
	// clearance is how far a value is from the nearer end of the pixels' range, as a share of it.
	clearance := func(value float64) float64 { return min(value-s.darkest, s.lightest-value) / (s.lightest - s.darkest) }
	const enough = 0.15
	sure := clearance((s.black+s.white)/2) > enough
	if s.top > 1 && clearance(s.top/2) > 0 {
		s.white = s.top
	} else {
		s.black, s.white = s.darkest, s.lightest
	}
	if !sure {
		doubt = fmt.Sprintf("is not black and white: %s, and were parted at %.6g", s.Range(), (s.black+s.white)/2)
	}
	return doubt, nil
}
