package casefile

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"sdpd/internal/input"
)

// A disk gives a case the other files that it names.
type disk struct {
	read func(path string, limit int64) ([]byte, error)
	list func(folder string) (names []string, err error)
	hold func(path string) *io.SectionReader // as input.Hold does
}

var realDisk = disk{input.ReadFile, func(folder string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}, input.Hold}

// Open gives the file's content from its start.
func (a *Attachment) Open() *io.SectionReader {
	if a.held != nil {
		return io.NewSectionReader(a.held, 0, a.held.Size())
	}
	return io.NewSectionReader(bytes.NewReader(a.Data), 0, int64(len(a.Data)))
}

// pathOf takes either kind of slash, and starts from the case file's folder, or for --set from the working one.
func (r *reader) pathOf(n *node) string {
	path := filepath.FromSlash(strings.ReplaceAll(n.text, `\`, "/"))
	if !filepath.IsAbs(path) && !n.override {
		path = filepath.Join(filepath.Dir(r.file), path)
	}
	return path
}

// attachment reads the file that a key names. The document then names the copy
// that an output folder keeps, so that the folder is complete.
func (t *table) attachment(name string, limit int64) *Attachment {
	t.text(name, "")
	if files := t.attach(name, []string{t.pathOf(t.get(name, nil))}, limit); files != nil {
		return files[0]
	}
	return nil
}

// largeAttachment is attachment for a file that is read only through Open.
func (t *table) largeAttachment(name string, limit int64) *Attachment {
	t.text(name, "")
	path := t.pathOf(t.get(name, nil))
	held := t.disk.hold(path)
	if held == nil || held.Size() > limit {
		return t.attachment(name, limit)
	}
	a := &Attachment{Source: path, held: held}
	t.adopt(name, []*Attachment{a})
	return a
}

// attach is attachment for several files, which share the limit.
func (t *table) attach(name string, paths []string, limit int64) (files []*Attachment) {
	total := int64(0)
	for _, path := range paths {
		data, err := t.disk.read(path, limit)
		if total += int64(len(data)); total > limit {
			err = fmt.Errorf("the files are together larger than the limit of %s", input.Bytes(limit))
		}
		if err != nil {
			t.fail(t.key(name), "%v", err)
			return nil
		}
		files = append(files, &Attachment{Source: path, Data: data})
	}
	t.adopt(name, files)
	return files
}

// adopt gives files their paths in an output folder, and records their checksum.
func (t *table) adopt(name string, files []*Attachment) {
	key, list, sum := t.key(name), &node{kind: listKind}, sha256.New()
	for i, a := range files {
		stem := strings.NewReplacer("[", "-", "]", "", ".", "-").Replace(key)
		if len(files) > 1 {
			stem += fmt.Sprintf("-%04d", i+1)
		}
		a.Path = t.freePath("inputs/"+stem, filepath.Ext(a.Source))
		t.Attachments = append(t.Attachments, a)
		list.add(&node{kind: stringKind, text: a.Path})
		if _, err := io.Copy(sum, a.Open()); err != nil {
			t.fail(key, "%v", err)
		}
	}
	n := t.get(name, nil)
	if n.kind, n.text, n.children = listKind, "", list.children; len(files) == 1 {
		n.kind, n.text, n.children = stringKind, files[0].Path, nil
	}
	t.record(key, fmt.Sprintf("sha256:%x", sum.Sum(nil)))
}

// freePath keeps the files of the species A and a apart, where letter case does not count.
func (r *reader) freePath(stem, ending string) string {
	for _, a := range r.Attachments {
		if strings.EqualFold(a.Path, stem+ending) {
			return r.freePath(stem+"-", ending)
		}
	}
	return stem + ending
}

func (r *reader) readStart(t *table) {
	const maxStateBytes = 1 << 36
	if t.has("state") {
		r.StartState = t.largeAttachment("state", maxStateBytes)
	}
}
