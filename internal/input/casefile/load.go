package casefile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/cases"
	"sdpd/internal/input"
)

// Load reads a case file or, if there is no such file, the built-in case of that
// name. It then applies overrides of the form key=value.
func Load(path string, overrides []string) (*Case, error) {
	s, err := NewSource(path, "")
	if err != nil {
		return nil, err
	}
	return s.Read(overrides)
}

// BuiltIn reads a built-in case.
func BuiltIn(name string, overrides []string) (*Case, error) {
	lower := strings.ToLower(name)
	if !slices.Contains(cases.Names(), lower) {
		return nil, input.Errorf("there is no file or built-in case %s%s", input.Quote(name), input.Suggest(name, cases.Names()))
	}
	text, _ := cases.Text(lower)
	return parse(lower, text, overrides, disk{func(path string, limit int64) ([]byte, error) {
		if text, found := cases.Text(path); found {
			return text, nil
		}
		return realDisk.read(path, limit)
	}, realDisk.list, realDisk.hold})
}

// Parse reads a case from memory. The path names it in messages, and the paths
// of other files are relative to it.
func Parse(path string, data []byte, overrides []string) (*Case, error) {
	return parse(path, data, overrides, realDisk)
}

func parse(path string, data []byte, overrides []string, files disk) (*Case, error) {
	text, guessed, err := input.Decode(data)
	if err != nil {
		return nil, input.Problem{File: path, Message: err.Error()}
	}
	document, err := parseDocument(path, text)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(path)
	r := &reader{disk: files, Case: &Case{
		Name: strings.TrimSuffix(base, filepath.Ext(base)), file: path, document: document, places: map[string]*node{},
	}}
	if guessed {
		r.Warnings = append(r.Warnings, path+" is not UTF-8, so it was read as Windows-1252")
	}
	frozen := frozenDefaults(path, document)
	for _, override := range overrides {
		if err := applyOverride(document, override); err != nil {
			r.problems = append(r.problems, input.Problem{File: "--set", Key: override, Message: err.Error()})
		}
	}
	if len(r.problems) == 0 {
		r.read()
	}
	if len(r.problems) > 0 {
		slices.SortStableFunc(r.problems, func(a, b input.Problem) int { return cmp.Compare(a.Line, b.Line) })
		return nil, r.problems
	}
	r.warnOfFrozen(frozen)
	return r.Case, nil
}

// A reader gathers all the problems of a case. After a problem, a value is a
// harmless stand-in.
type reader struct {
	*Case
	disk       disk
	problems   input.Problems
	imported   imported
	tables     []*table
	parameters parameters

	firstEventTimes []eventTime
}

func (r *reader) read() {
	root := r.newTable("", r.document)
	r.Title = root.label("title", r.Name)
	parameters, domain, fluid := root.table("parameters"), root.table("domain"), root.table("fluid")
	species, chemistry := root.table("species"), root.table("chemistry")
	if r.readModel(chemistry); len(r.problems) > 0 {
		return // every name that the model should have given would be unknown
	}
	r.declareSpecies(species)
	r.readParameters(parameters)
	r.readDomain(domain)
	r.readFluid(fluid)
	r.readChemistry(chemistry)
	r.bindModel()
	r.readSpecies(species)
	r.readReactions(root.list("reactions", maxReactions))
	r.readEvents(root.list("events", maxEvents))
	r.readFaces(root.table("boundary"))
	r.readSolids(root.list("solids", maxSolids))
	r.readBodies(root.list("bodies", maxBodyTables))
	r.readCoating(species)
	r.readStart(root.table("start"))
	r.readTime(root.table("time"))
	r.warnOfLateEvents()
	r.readMeasures(root.table("measure"))
	r.readOutput(root.table("output"))
	r.readRender(root.table("render"))
	r.readUnits(root.table("units"))
	r.checkCompartments()
	for _, t := range r.tables {
		t.reportUnknownKeys()
	}
	if len(r.problems) == 0 {
		r.reportIdleOverrides()
	}
}

// fail reports the first problem of a key.
func (r *reader) fail(key, format string, args ...any) {
	if len(r.problems) < 1000 && !r.failed(key) {
		r.problems = append(r.problems, r.Problem(key, format, args...))
	}
}

// failed reports whether a key or anything below it has a problem.
func (r *reader) failed(key string) bool {
	return slices.ContainsFunc(r.problems, func(p input.Problem) bool {
		rest, found := strings.CutPrefix(p.Key, key)
		return found && (rest == "" || rest[0] == '.' || rest[0] == '[')
	})
}

// notPhysics are the keys that may change when a run is resumed, and the scheme,
// which a checkpoint holds as it was settled.
var notPhysics = []string{"title", "parameters.", "time.end", "output.", "render.", "chemistry.solver", "fluid.scheme"}

func (r *reader) record(key, value string) {
	if !slices.ContainsFunc(notPhysics, func(prefix string) bool { return strings.HasPrefix(key, prefix) }) {
		r.Physics = append(r.Physics, Setting{key, value})
	}
}

// ChangedFrom lists the keys of the physics that differ from an earlier run's.
func (c *Case) ChangedFrom(earlier []Setting) (keys []string) {
	count := map[Setting]int{}
	for _, s := range earlier {
		count[s] |= 1
	}
	for _, s := range c.Physics {
		count[s] |= 2
	}
	for _, s := range slices.Concat(c.Physics, earlier) {
		if count[s] != 3 && !c.isFree(s.Key, earlier) && !slices.Contains(keys, s.Key) {
			keys = append(keys, s.Key)
		}
	}
	return keys
}

// isFree reports whether a key takes the earlier run's value, or is newer than that run.
func (c *Case) isFree(key string, earlier []Setting) bool {
	return key == "fluid.sound_speed" && c.Fluid.AutoSoundSpeed ||
		key == "time.tolerance" && !slices.ContainsFunc(earlier, func(s Setting) bool { return s.Key == key })
}
