package page

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// A glyph is a character's shape at size 1, from the start of its baseline.
type glyph struct {
	contours          []Path
	advance           float64
	fallback, missing bool
}

var builtIn = sync.OnceValue(func() *sfnt.Font {
	parsed, _ := sfnt.Parse(dejavusans.TTF) // every test of a text reads it
	return parsed
})

var known = struct {
	sync.Mutex
	glyphs  map[rune]glyph
	helpful []string // the system's fonts that have given a glyph
}{glyphs: map[rune]glyph{}}

// glyphOf looks in the built-in font, and only then in the system's. Those that
// have helped before come first, so that a title is set in one style.
func glyphOf(r rune) glyph {
	known.Lock()
	defer known.Unlock()
	g, found := known.glyphs[r]
	if found {
		return g
	}
	if g, found = glyphIn(builtIn(), r); !found {
		g, _ = outline(builtIn(), 0)
		g.missing = true
		for _, path := range slices.Concat(known.helpful, systemFonts()) {
			if other, found := glyphInFile(path, r); found {
				if g = other; !slices.Contains(known.helpful, path) {
					known.helpful = append(known.helpful, path)
				}
				break
			}
		}
		g.fallback = true
	}
	known.glyphs[r] = g
	return g
}

// isBuiltIn reports whether a PDF's embedded font, which ends at U+FFFF, has all of a text.
func isBuiltIn(words string) bool {
	return !strings.ContainsFunc(words, func(r rune) bool { return r > 0xffff || glyphOf(r).fallback })
}

func glyphIn(f *sfnt.Font, r rune) (g glyph, found bool) {
	index, err := f.GlyphIndex(nil, r)
	if err != nil || index == 0 {
		return g, false
	}
	g, err = outline(f, index)
	return g, err == nil
}

// glyphInFile passes over a file that cannot be read, as it does one that lacks the glyph.
func glyphInFile(path string, r rune) (g glyph, found bool) {
	file, err := os.Open(path)
	if err != nil {
		return g, false
	}
	defer func() { _ = file.Close() }()
	collection, err := sfnt.ParseCollectionReaderAt(file)
	if err != nil {
		return g, false
	}
	f, err := collection.Font(0)
	if err != nil {
		return g, false
	}
	g, found = glyphIn(f, r)
	return g, found && (g.contours != nil || strings.TrimSpace(string(r)) == "") // a font of coloured bitmaps has no outlines
}

// outline cuts each curve into straight pieces.
func outline(f *sfnt.Font, index sfnt.GlyphIndex) (g glyph, err error) {
	const size, pieces = fixed.Int26_6(1 << 15), 6
	advance, err := f.GlyphAdvance(nil, index, size, font.HintingNone)
	if err != nil {
		return g, err
	}
	g.advance = float64(advance) / float64(size)
	segments, err := f.LoadGlyph(nil, index, size, nil)
	for _, s := range segments {
		var controls Path
		for _, p := range s.Args[:max(1, int(s.Op))] { // the operations are numbered by their points
			controls = append(controls, Point{float64(p.X) / float64(size), float64(p.Y) / float64(size)})
		}
		if s.Op == sfnt.SegmentOpMoveTo {
			g.contours = append(g.contours, nil)
		}
		contour := &g.contours[len(g.contours)-1]
		if len(controls) > 1 {
			curve := append(Path{(*contour)[len(*contour)-1]}, controls...)
			for n := 1.0; n < pieces; n++ {
				*contour = append(*contour, bezier(slices.Clone(curve), n/pieces))
			}
		}
		*contour = append(*contour, controls[len(controls)-1])
	}
	return g, err
}

// bezier is de Casteljau's construction, which uses up the points.
func bezier(points Path, share float64) Point {
	for n := len(points) - 1; n > 0; n-- {
		for i, p := range points[:n] {
			points[i] = p.Plus(share*(points[i+1].X-p.X), share*(points[i+1].Y-p.Y))
		}
	}
	return points[0]
}

const fontPathVariable = "SDPD_FONT_PATH"

func fontFolders() []string {
	if given, set := os.LookupEnv(fontPathVariable); set {
		return filepath.SplitList(given)
	}
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	for variable, below := range map[string][]string{
		"HOME": {".fonts", ".local/share/fonts", "Library/Fonts"}, "XDG_DATA_HOME": {"fonts"},
		"WINDIR": {"Fonts"}, "LOCALAPPDATA": {"Microsoft/Windows/Fonts"},
	} {
		for _, folder := range below {
			if root := os.Getenv(variable); root != "" {
				folders = append(folders, filepath.Join(root, folder))
			}
		}
	}
	return folders
}

var (
	fontFile = regexp.MustCompile(`(?i)\.(ttf|otf|ttc|otc)$`)
	ornate   = regexp.MustCompile(`(?i)bold|italic|oblique|light|thin|black|medium|serif|mono|unifont|lastresort`)
)

// systemFonts lists the font files, the plain upright ones first.
var systemFonts = sync.OnceValue(func() (paths []string) {
	for _, folder := range fontFolders() {
		_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, err error) error {
			if err == nil && fontFile.MatchString(path) {
				paths = append(paths, filepath.Join(folder, path))
			}
			return nil // most of the folders are other systems'
		})
	}
	ornaments := func(path string) int { return len(ornate.FindAllString(filepath.Base(path), -1)) }
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(cmp.Compare(ornaments(a), ornaments(b)), cmp.Compare(a, b)) })
	return paths
})
