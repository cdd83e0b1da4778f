package page

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/font/opentype/tables"
)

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

// faceWith reads a font, but only if it has a character. It gives nil for a file that cannot be read too.
func faceWith(path string, r rune) *font.Face {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	collection, err := opentype.NewLoaders(file)
	if err != nil || len(collection) == 0 || !hasCharacter(collection[0], r) {
		return nil
	}
	whole, err := font.NewFont(collection[0])
	if err != nil {
		return nil
	}
	face := font.NewFace(whole)
	face.SetVariations([]font.Variation{{Tag: opentype.MustNewTag("wght"), Value: 400}}) // a variable font may start at its thinnest
	return face
}

func hasCharacter(file *opentype.Loader, r rune) bool {
	raw, err := file.RawTable(opentype.MustNewTag("cmap"))
	if err != nil {
		return false
	}
	table, _, err := tables.ParseCmap(raw)
	if err != nil {
		return false
	}
	characters, _, err := font.ProcessCmap(table, tables.FPNone)
	if err != nil {
		return false
	}
	index, found := characters.Lookup(r)
	return found && index != 0
}
