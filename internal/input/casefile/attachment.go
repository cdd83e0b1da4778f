package casefile

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"sdpd/internal/input"
)

// A disk gives a case the other files that it names.
type disk struct {
	read func(path string, limit int64) ([]byte, error)
	list func(folder string) (names []string, err error)
}

var realDisk = disk{input.ReadFile, func(folder string) (names []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}}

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

// attach does so for several files, which share the limit.
func (t *table) attach(name string, paths []string, limit int64) (files []*Attachment) {
	key, list, sum, total := t.key(name), &node{kind: listKind}, sha256.New(), int64(0)
	for i, path := range paths {
		data, err := t.disk.read(path, limit)
		if total += int64(len(data)); total > limit {
			err = fmt.Errorf("the files are together larger than the limit of %s", input.Bytes(limit))
		}
		if err != nil {
			t.fail(key, "%v", err)
			return nil
		}
		stem := strings.NewReplacer("[", "-", "]", "", ".", "-").Replace(key)
		if len(paths) > 1 {
			stem += fmt.Sprintf("-%04d", i+1)
		}
		files = append(files, &Attachment{Source: path, Path: t.freePath("inputs/"+stem, filepath.Ext(path)), Data: data})
		t.Attachments = append(t.Attachments, files[i])
		list.add(&node{kind: stringKind, text: files[i].Path})
		sum.Write(data)
	}
	n := t.get(name, nil)
	if n.kind, n.text, n.children = listKind, "", list.children; len(files) == 1 {
		n.kind, n.text, n.children = stringKind, files[0].Path, nil
	}
	t.record(key, fmt.Sprintf("sha256:%x", sum.Sum(nil)))
	return files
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
