package picture

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The files in testdata were written by Pillow, tifffile and ImageMagick. They show
// a black L on white, 24 by 16 pixels.
func shadeOfL(x, y int) float64 {
	if x < 8 || x < 16 && y < 8 {
		return 0
	}
	return 1
}

func files(t testing.TB, pattern string) (files []File) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, File{filepath.Base(path), data})
	}
	if files == nil {
		t.Fatalf("there is no %s", pattern)
	}
	return files
}

func mustRead(t *testing.T, files ...File) *Stack {
	t.Helper()
	s, err := Read(files)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func showsL(s *Stack, z int) bool {
	for i := range 24 * 16 {
		if s.Size[0] != 24 || s.Size[1] != 16 || s.Shade(i%24, i/24, z) != shadeOfL(i%24, i/24) {
			return false
		}
	}
	return true
}

func TestEveryFormatShowsTheSame(t *testing.T) {
	for _, file := range files(t, "same/*") {
		s := mustRead(t, file)
		if !showsL(s, 0) || s.Warnings != nil {
			t.Errorf("%s shows something else, with %s and %v", file.Name, s.Range(), s.Warnings)
		}
		if doubt, err := s.Balance(); doubt != "" || err != nil || !showsL(s, 0) {
			t.Errorf("%s as a mask: %s, %v", file.Name, doubt, err)
		}
	}
}

func TestAPNGKeepsItsPixelsOrder(t *testing.T) {
	if s := mustRead(t, files(t, "exif.png")...); !showsL(s, 0) || len(s.Warnings) != 1 {
		t.Errorf("got %v", s.Warnings)
	}
}

func TestPagesAndFilesStack(t *testing.T) {
	s := mustRead(t, slices.Concat(files(t, "pages.tif"), files(t, "same/1-bit.bmp"))...)
	upright := showsL(s, 0) && showsL(s, 2)
	if s.Invert(); s.Size[2] != 3 || !upright || !showsL(s, 1) {
		t.Errorf("got %v", s.Size)
	}
}

// row is a 16-bit picture.
func row(values ...uint16) File {
	picture := image.NewGray16(image.Rect(0, 0, len(values), 1))
	for x, value := range values {
		picture.SetGray16(x, 0, color.Gray16{value})
	}
	var data bytes.Buffer
	_ = png.Encode(&data, picture)
	return File{"row.png", data.Bytes()}
}

func checkShades(t *testing.T, s *Stack, want ...float64) {
	t.Helper()
	for x := range want {
		if got := s.Shade(x, 0, 0); math.Abs(got-want[x]) > 1e-12 {
			t.Errorf("where %s, pixel %d has the shade %g, want %g", s.Range(), x, got, want[x])
		}
	}
}

func TestWhiteIsTheTopOfTheBitsInUse(t *testing.T) {
	checkShades(t, mustRead(t, row(0, 51, 204)), 0, 0.2, 0.8)
	checkShades(t, mustRead(t, row(341, 1023)), 1.0/3, 1)
	checkShades(t, mustRead(t, row(819, 3276)), 0.2, 0.8)
	checkShades(t, mustRead(t, row(13107, 26214)), 0.2, 0.4)
	checkShades(t, mustRead(t, row(0, 0)), 0, 0)
	for lightest, want := range map[uint16]bool{0: false, 1: false, 200: true, 4000: true, 4095: false, 5000: false} {
		if _, guessed := mustRead(t, row(0, lightest)).GuessedWhite(); guessed != want {
			t.Errorf("with pixels up to %d, guessed is %v", lightest, guessed)
		}
	}
}

func TestMasksArePartedAtHalfOfWhiteOrElseMidway(t *testing.T) {
	for _, c := range []struct {
		values  []uint16
		shades  []float64
		doubted bool
	}{
		{[]uint16{13107, 26214, 65535}, []float64{0.2, 0.4, 1}, false},
		{[]uint16{0, 39321}, []float64{0, 0.6}, false},
		{[]uint16{0, 34078}, []float64{0, 34078.0 / 65535}, true},
		{[]uint16{400, 1700, 3000}, []float64{0, 0.5, 1}, false},
		{[]uint16{100, 300, 900}, []float64{0, 0.25, 1}, true},
		{[]uint16{50000, 65535}, []float64{0, 1}, true},
	} {
		s := mustRead(t, row(c.values...))
		if doubt, err := s.Balance(); err != nil || (doubt != "") != c.doubted {
			t.Errorf("%v: %q, %v", c.values, doubt, err)
		}
		checkShades(t, s, c.shades...)
	}
	if _, err := mustRead(t, row(7, 7)).Balance(); err == nil {
		t.Error("one shade makes a mask")
	}
}

func TestAThresholdIsAShareOrAPixelValue(t *testing.T) {
	for threshold, want := range map[float64][]float64{0.1: {0, 1, 1}, 0.5: {0, 0, 1}, 1000: {0, 1, 1}, 1001: {0, 0, 1}, 0.01: nil, 4001: nil} {
		s := mustRead(t, row(100, 1000, 4000))
		if err := s.Cut(threshold); (err != nil) != (want == nil) {
			t.Errorf("%g: %v", threshold, err)
		}
		checkShades(t, s, want...)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	pages := files(t, "pages.tif")[0]
	for want, given := range map[string][]File{
		"channels.tif has several channels": files(t, "refused/channels.tif"), "separate planes": files(t, "refused/planes.tif"),
		"not finite": files(t, "refused/nan.tif"), "JPEG compression": files(t, "refused/jpeg.tif"),
		"cut short":                             {{"a.tif", pages.Data[:len(pages.Data)*2/3]}},
		"a.png is not a readable PNG, TIFF,":    {{"a.png", nil}},
		"row.png has a slice of 2 by 1 pixels":  {pages, row(1, 2)},
		"float.tif has another kind of number":  {pages, files(t, "same/float.tif")[0]},
		"401 by 1 pixels, and the limit is 400": {row(make([]uint16, 401)...)},
		"past the limit of 1500 pixels":         {pages, pages},
	} {
		if _, err := read(given, 400, 1500); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range slices.Concat(files(f, "*.*"), files(f, "*/*.*")) {
		f.Add(file.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := read([]File{{"a", data}}, 1<<12, 1<<14)
		if err != nil {
			return
		}
		for range 2 {
			if shade := s.Shade(s.Size[0]-1, s.Size[1]-1, s.Size[2]-1); !(shade >= 0 && shade <= 1) {
				t.Errorf("a shade is %g, where %s", shade, s.Range())
			}
			_, _ = s.Balance()
		}
	})
}
