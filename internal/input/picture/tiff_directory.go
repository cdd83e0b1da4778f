package picture

import (
	"encoding/binary"
	"io"
	"iter"
	"maps"
	"math/bits"
	"slices"
)

// The tags of TIFF 6.0 that matter here.
const (
	tagSubfileType  = 254
	tagWidth        = 256
	tagHeight       = 257
	tagBits         = 258
	tagCompression  = 259
	tagPhotometric  = 262
	tagFillOrder    = 266
	tagDescription  = 270
	tagStripOffsets = 273
	tagOrientation  = 274
	tagSamples      = 277
	tagRowsPerStrip = 278
	tagStripBytes   = 279
	tagPlanar       = 284
	tagPredictor    = 317
	tagColourMap    = 320
	tagTileWidth    = 322
	tagTileHeight   = 323
	tagTileOffsets  = 324
	tagTileBytes    = 325
	tagExtraSamples = 338
	tagSampleFormat = 339
)

func isTIFF(data []byte) bool {
	return len(data) >= 16 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(data[:4]))
}

// A directory is the tags of one page.
type directory struct {
	file      []byte
	bigEndian bool
	fields    map[int]field
}

// A field is whole numbers of one width, or text.
type field struct {
	width int
	data  []byte
}

// fieldWidths are by type: byte, text, short, long, and BigTIFF's long.
var fieldWidths = map[uint64]int{1: 1, 2: 1, 3: 2, 4: 4, 16: 8}

func (d directory) unsigned(data []byte) (value uint64) {
	for i, b := range data {
		if d.bigEndian {
			i = len(data) - 1 - i
		}
		value |= uint64(b) << (8 * i)
	}
	return value
}

// span is nil beyond the file.
func (d directory) span(offset, count uint64, width int) []byte {
	if size := uint64(len(d.file)); offset > size || count > (size-offset)/uint64(width) {
		return nil
	}
	return d.file[offset:][:int(count)*width]
}

// directories yields the pages of a TIFF or BigTIFF. One that lies beyond the file has no fields.
func directories(file []byte) iter.Seq[directory] {
	return func(yield func(directory) bool) {
		d := directory{file: file, bigEndian: file[0] == 'M'}
		word, countWidth := 4, 2
		if d.unsigned(file[2:4]) == '+' {
			word, countWidth = 8, 8
		}
		seen := map[uint64]bool{0: true}
		for offset := d.unsigned(file[word : 2*word]); !seen[offset]; {
			seen[offset], d.fields = true, map[int]field{}
			entries := d.span(offset+uint64(countWidth), d.unsigned(d.span(offset, 1, countWidth)), 4+2*word)
			for entry := range slices.Chunk(entries, 4+2*word) {
				width, count, data := fieldWidths[d.unsigned(entry[2:4])], d.unsigned(entry[4:4+word]), entry[4+word:]
				if width == 0 {
					continue
				}
				if count > uint64(word/width) {
					data = d.span(d.unsigned(data), count, width)
				} else {
					data = data[:int(count)*width]
				}
				d.fields[int(d.unsigned(entry[:2]))] = field{width, data}
			}
			if !yield(d) || len(entries) == 0 {
				return
			}
			offset = d.unsigned(d.span(offset+uint64(countWidth+len(entries)), 1, word))
		}
	}
}

func (d directory) numbers(tag int) (numbers []int) {
	if f, found := d.fields[tag]; found {
		for data := range slices.Chunk(f.data, f.width) {
			numbers = append(numbers, int(min(d.unsigned(data), 1<<31-1)))
		}
	}
	return numbers
}

func (d directory) number(tag, fallback int) int {
	if f := d.fields[tag]; len(f.data) > 0 {
		return int(min(d.unsigned(f.data[:f.width]), 1<<31-1))
	}
	return fallback
}

func (d directory) orientation() int {
	if turn := d.number(tagOrientation, upright); turn >= upright && turn <= 8 {
		return turn
	}
	return upright
}

// restated is the file with another first page: this one's blocks of data, under the given tags.
func (d directory) restated(tags map[int][]int) *io.SectionReader {
	for _, tag := range []int{tagHeight, tagCompression, tagStripOffsets, tagRowsPerStrip, tagStripBytes, tagTileHeight, tagTileOffsets, tagTileBytes} {
		tags[tag] = d.numbers(tag)
	}
	maps.DeleteFunc(tags, func(_ int, numbers []int) bool { return len(numbers) == 0 })
	const long = 4
	order := binary.LittleEndian
	page, lists := order.AppendUint16(nil, uint16(len(tags))), []byte(nil)
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		value := tags[tag][0]
		if len(tags[tag]) > 1 {
			value = len(d.file) + 2 + 12*len(tags) + len(lists)
			for _, number := range tags[tag] {
				lists = order.AppendUint32(lists, uint32(number))
			}
		}
		page = order.AppendUint16(order.AppendUint16(page, uint16(tag)), long)
		page = order.AppendUint32(order.AppendUint32(page, uint32(len(tags[tag]))), uint32(value))
	}
	f := patchedFile{
		head: order.AppendUint32([]byte("II*\x00"), uint32(len(d.file))), body: d.file, tail: append(page, lists...),
		lowBitFirst: d.number(tagFillOrder, 1) == 2,
	}
	return io.NewSectionReader(f, 0, int64(len(f.body)+len(f.tail)))
}

// A patchedFile has head in place of the first bytes of body, and then tail. No read spans two parts.
type patchedFile struct {
	head, body, tail []byte
	lowBitFirst      bool // in the bytes of body
}

func (f patchedFile) ReadAt(to []byte, offset int64) (n int, err error) {
	switch at := int(offset); {
	case at < len(f.head):
		n = copy(to, f.head[at:])
	case at >= len(f.body):
		n = copy(to, f.tail[at-len(f.body):])
	default:
		n = copy(to, f.body[at:])
		for i := 0; f.lowBitFirst && i < n; i++ {
			to[i] = bits.Reverse8(to[i])
		}
	}
	if n < len(to) {
		err = io.EOF
	}
	return n, err
}
