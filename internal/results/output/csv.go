package output

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"sdpd/internal/input"
)

// A csvReader reads a table of numbers that a run wrote, and that an editor or a
// spreadsheet may have saved again: in any encoding, with any line ends, and with
// semicolons or tabs and decimal commas.
type csvReader struct {
	path  string
	names []string
	// Of the present row. The fields are spelled as a run would, and length counts the bytes of such rows so far.
	fields []string
	values []float64
	length int64
	line   int
	err    error
	// textColumn, if it is set, names a column of text. Its values are 0.
	textColumn string

	file    *os.File
	text    *lastByte
	records *csv.Reader
	ahead   record
	written int64 // the length that the run gave the file, or 0

	lastColumn  lastColumn
	decimalMark byte // or 0 before any has been seen
}

type record struct {
	fields []string
	line   int
	err    error
}

// lastByte notes how a stream ends.
type lastByte struct {
	io.Reader
	value byte
}

func (l *lastByte) Read(data []byte) (int, error) {
	n, err := l.Reader.Read(data)
	if n > 0 {
		l.value = data[n-1]
	}
	return n, err
}

// openCSV takes the length that the file had as it was written, or 0.
func openCSV(path string, written int64) (*csvReader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%v", err)
	}
	r := &csvReader{path: path, file: file, written: written}
	if err := r.readHeader(); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *csvReader) close() { _ = r.file.Close() }

func (r *csvReader) problem(format string, args ...any) error {
	return input.Problem{File: r.path, Line: r.line, Message: fmt.Sprintf(format, args...)}
}

// plainText streams UTF-8 with ordinary line ends, and decodes anything else whole.
func plainText(file io.Reader) (*bufio.Reader, error) {
	text := bufio.NewReaderSize(file, 1<<16)
	head, _ := text.Peek(1 << 16) // the reads that follow have any error
	if line, _, ended := bytes.Cut(head, []byte("\n")); ended && !bytes.ContainsAny(bytes.TrimSuffix(line, []byte("\r")), "\x00\r\ufeff\ufffd") {
		return text, nil
	}
	data, err := io.ReadAll(text)
	if err != nil {
		return nil, err
	}
	decoded, _, err := input.Decode(data)
	return bufio.NewReaderSize(strings.NewReader(decoded), 1<<16), err
}

func (r *csvReader) readHeader() error {
	text, err := plainText(r.file)
	if err != nil {
		return r.problem("%v", err)
	}
	head, _ := text.Peek(1 << 10)
	r.text = &lastByte{Reader: text}
	r.records = csv.NewReader(r.text)
	r.records.FieldsPerRecord = -1
	if i := bytes.IndexAny(head, ",;\t|"); i >= 0 {
		r.records.Comma = rune(head[i])
	}
	header := r.readRecord()
	if strings.Join(header.fields, "") == "sep=" { // a hint for Excel
		header = r.readRecord()
	}
	if header.err != nil {
		return damaged(r.path, "it has no line of names: %v", header.err)
	}
	r.names, r.values, r.line = header.fields, make([]float64, len(header.fields)), header.line
	r.length, r.ahead = int64(len(strings.Join(r.names, ","))+1), r.readRecord()
	if len(r.names) < 2 {
		return r.problem("is not a line of names with commas, semicolons or tabs between them")
	}
	return nil
}

// readRecord passes over blanks, and over empty rows and last cells.
func (r *csvReader) readRecord() record {
	for {
		fields, err := r.records.Read()
		if err != nil {
			return record{err: err}
		}
		for i, field := range fields {
			fields[i] = strings.TrimSpace(strings.TrimSuffix(field, "\x1a"))
		}
		for len(fields) > 0 && fields[len(fields)-1] == "" {
			fields = fields[:len(fields)-1]
		}
		if len(fields) > 0 {
			line, _ := r.records.FieldPos(0)
			return record{fields, line, nil}
		}
	}
}

// next moves to the next row, or to the end or an error.
func (r *csvReader) next() bool {
	row := r.ahead
	if row.err != nil && !errors.Is(row.err, io.EOF) {
		r.err = damaged(r.path, "%v", row.err)
	}
	if row.err != nil || r.err != nil {
		return false
	}
	r.fields, r.line, r.ahead = row.fields, row.line, r.readRecord()
	r.err = r.parseRow()
	return r.err == nil
}

func (r *csvReader) parseRow() (err error) {
	if len(r.fields) != len(r.names) {
		return damaged(r.path, "line %d has %d values for %d columns", r.line, len(r.fields), len(r.names))
	}
	for i, field := range r.fields {
		r.length += int64(len(field) + 1)
		if r.textColumn != "" && r.names[i] == r.textColumn {
			continue
		}
		if at := strings.IndexAny(field, ".,"); at >= 0 && r.records.Comma != ',' {
			if r.decimalMark = cmp.Or(r.decimalMark, field[at]); field[at] != r.decimalMark {
				return r.problem("has %s, and numbers with the other decimal mark before it; save it with no thousands separators", input.Quote(field))
			}
			r.fields[i] = strings.Replace(field, ",", ".", 1)
		}
		if r.values[i], err = strconv.ParseFloat(r.fields[i], 64); err != nil || math.IsInf(r.values[i], 0) {
			return damaged(r.path, "line %d has %s for a number", r.line, input.Quote(field))
		}
	}
	last := r.fields[len(r.fields)-1]
	if unended := errors.Is(r.ahead.err, io.EOF) && r.text.value != '\n'; unended && r.length != r.written && r.lastColumn.doubts(last) {
		return damaged(r.path, "its last line has no end, and %s may have lost digits; if it is whole, end the line", input.Quote(last))
	}
	r.lastColumn.see(last)
	return nil
}

// A lastColumn tells a file with no last line end from one that is cut in its last number.
type lastColumn struct {
	mostDigits  int
	hadExponent bool // in the row before
}

func splitNumber(number string) (digits int, exponent string) {
	if at := strings.IndexAny(number, "eE"); at >= 0 {
		number, exponent = number[:at], strings.TrimLeft(number[at+1:], "+-")
	}
	number = strings.TrimLeft(number, "+-0.")
	return len(number) - strings.Count(number, "."), exponent
}

func (c *lastColumn) see(number string) {
	digits, exponent := splitNumber(number)
	c.mostDigits, c.hadExponent = max(c.mostDigits, digits), exponent != ""
}

func (c *lastColumn) doubts(number string) bool {
	const full = 16 // any further digit is rounding
	digits, exponent := splitNumber(number)
	if exponent != "" {
		return len(exponent) < 2
	}
	return c.hadExponent || digits < min(c.mostDigits, full)
}
