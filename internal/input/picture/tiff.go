package picture

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"regexp"
	"slices"

	"golang.org/x/image/tiff"
)

// The values of tagPhotometric, tagSampleFormat and tagCompression.
const (
	whiteIsZero, blackIsZero, redGreenBlue, paletted = 0, 1, 2, 3
	unsignedSamples, signedSamples, floatSamples     = 1, 2, 3

	none, fax3, fax4, lzw, deflate, oldDeflate, packBits = 1, 3, 4, 5, 8, 32946, 32773
)

// ImageJ and OME keep channels and times as further pages, and say so in the description.
var interleaved = regexp.MustCompile(`(?:\n(channels|frames)=|\bSize([CT])=")(?:[2-9]|[1-9]\d)`)

func (d *decoder) pages(data []byte) error {
	const thumbnailOrStencil = 1 | 4
	found := false
	for page := range directories(data) {
		if page.number(tagSubfileType, 0)&thumbnailOrStencil != 0 {
			continue
		}
		if len(page.fields) == 0 {
			return unreadable("TIFF", io.EOF)
		}
		if page.number(tagSamples, 1) == 1 && interleaved.Match(page.fields[tagDescription].data) {
			return errors.New("has several channels or times among its pages; save the one that is meant, as a plain stack")
		}
		s, err := d.page(page)
		if err == nil {
			err = d.add(s.turned(page.orientation()))
		}
		if found = true; err != nil {
			return err
		}
	}
	if !found {
		return errors.New("is a TIFF with no page")
	}
	return nil
}

// A raster is the samples of a page. The library knows few kinds of sample, and none
// of those that scanners and NumPy write, so it is only asked to unpack their bytes.
type raster struct {
	directory
	width, height         int
	bits, samples, format int
	// A row is in blocks: one, or one a tile. Each starts on a byte.
	blockWidth, blockBytes int
	bytes                  *image.Gray
}

func (d *decoder) page(page directory) (slice, error) {
	r := raster{
		directory: page, width: page.number(tagWidth, 0), height: page.number(tagHeight, 0),
		bits: page.number(tagBits, 1), samples: page.number(tagSamples, 1), format: page.number(tagSampleFormat, unsignedSamples),
	}
	if err := d.admit(r.width, r.height); err != nil {
		return slice{}, err
	}
	if what := r.unsupported(); what != "" {
		return slice{}, fmt.Errorf("is a TIFF with %s, which cannot be read; save it as a plain grey TIFF, or as a PNG", what)
	}
	unpack := r.unpack
	if compression := r.number(tagCompression, none); compression == fax3 || compression == fax4 {
		unpack = r.unpackFax
	}
	if err := unpack(); err != nil {
		return slice{}, unreadable("TIFF", err)
	}
	return r.slice(), nil
}

func (r *raster) photometric() int { return r.number(tagPhotometric, blackIsZero) }

func (r *raster) channels() int {
	if r.photometric() == redGreenBlue {
		return 3
	}
	return 1
}

func (r *raster) unsupported() string {
	compression, predictor, tile := r.number(tagCompression, none), r.number(tagPredictor, 1), r.number(tagTileWidth, 1)
	wholeBytes := slices.Contains([]int{8, 16, 32, 64}, r.bits)
	switch {
	case compression == 6 || compression == 7:
		return "JPEG compression"
	case !slices.Contains([]int{none, fax3, fax4, lzw, deflate, oldDeflate, packBits}, compression):
		return fmt.Sprintf("compression of kind %d", compression)
	case (compression == fax3 || compression == fax4) && r.bits*r.samples != 1:
		return "fax compression of more than one bit"
	case r.photometric() > paletted:
		return "CMYK, Lab or YCbCr colours"
	case r.samples < r.channels() || r.samples > r.channels()+1:
		return fmt.Sprintf("%d channels", r.samples)
	case r.samples > 1 && r.number(tagPlanar, 1) != 1:
		return "its channels in separate planes"
	case r.bits < 1 || r.bits > 15 && !wholeBytes || r.format == floatSamples && r.bits < 32 || r.format < unsignedSamples || r.format > floatSamples,
		slices.ContainsFunc(r.numbers(tagBits), func(bits int) bool { return bits != r.bits }):
		return fmt.Sprintf("%d-bit samples of format %d", r.bits, r.format)
	case predictor > 3 || predictor > 1 && !wholeBytes:
		return fmt.Sprintf("predictor %d on %d-bit samples", predictor, r.bits)
	case r.photometric() == paletted && (r.bits > 16 || len(r.numbers(tagColourMap)) != 3<<r.bits):
		return "a broken palette"
	case tile < 1 || tile > r.width && float64(tile)*float64(r.height) > max(4*float64(r.width*r.height), 1<<22):
		return "tiles far wider than itself"
	}
	return ""
}

// unpack has the library read the page as 8-bit grey, a pixel for each byte.
func (r *raster) unpack() error {
	r.blockWidth = r.number(tagTileWidth, r.width)
	r.blockBytes = (r.blockWidth*r.samples*r.bits + 7) / 8
	tags := map[int][]int{tagWidth: {(r.width + r.blockWidth - 1) / r.blockWidth * r.blockBytes}, tagBits: {8}, tagPhotometric: {blackIsZero}}
	if r.number(tagTileWidth, 0) > 0 {
		tags[tagTileWidth] = []int{r.blockBytes}
	}
	picture, err := tiff.Decode(r.restated(tags))
	if err != nil {
		return err
	}
	r.bytes = picture.(*image.Gray)
	for block := range slices.Chunk(r.bytes.Pix, r.blockBytes) {
		switch r.number(tagPredictor, 1) {
		case 2:
			r.sumSamples(block)
		case 3:
			r.sumBytePlanes(block)
		}
	}
	return nil
}

// unpackFax gives a byte a pixel, whose first bit is the sample. The library has
// the sense of the bits right only where white is zero, so it is told that.
func (r *raster) unpackFax() error {
	picture, err := tiff.Decode(r.restated(map[int][]int{tagWidth: {r.width}, tagPhotometric: {whiteIsZero}, tagTileWidth: r.numbers(tagTileWidth)}))
	if err != nil {
		return err
	}
	r.bytes, r.blockWidth, r.blockBytes = picture.(*image.Gray), 1, 1
	for i := range r.bytes.Pix {
		r.bytes.Pix[i] ^= 0xff
	}
	return nil
}

// place is where a sample keeps its nth byte, counted from the lowest.
func (r *raster) place(n int) int {
	if r.bigEndian {
		return r.bits/8 - 1 - n
	}
	return n
}

// sumSamples undoes differences from the pixel before.
func (r *raster) sumSamples(block []byte) {
	size := r.bits / 8
	for at := size * r.samples; at < len(block); at += size {
		sum := r.unsigned(block[at:][:size]) + r.unsigned(block[at-size*r.samples:][:size])
		for n := range size {
			block[at+r.place(n)] = byte(sum >> (8 * n))
		}
	}
}

// sumBytePlanes undoes the predictor for floats: differences of bytes, sorted with the highest first.
func (r *raster) sumBytePlanes(block []byte) {
	planes, size := slices.Clone(block), r.bits/8
	count := len(block) / size
	for i := range planes {
		if i >= r.samples {
			planes[i] += planes[i-r.samples]
		}
		block[i%count*size+r.place(size-1-i/count)] = planes[i]
	}
}

func (r *raster) sample(column, row, channel int) float64 {
	block := r.bytes.Pix[row*r.bytes.Stride+column/r.blockWidth*r.blockBytes:]
	first := (column%r.blockWidth*r.samples + channel) * r.bits
	var word uint64
	if r.bits%8 == 0 {
		word = r.unsigned(block[first/8:][:r.bits/8])
	} else {
		for bit := first; bit < first+r.bits; bit++ {
			word = word<<1 | uint64(block[bit/8]>>(7-bit%8)&1)
		}
	}
	switch {
	case r.format == unsignedSamples:
		return float64(word)
	case r.format == signedSamples:
		return float64(int64(word<<(64-r.bits)) >> (64 - r.bits))
	case r.bits == 32:
		return float64(math.Float32frombits(uint32(word)))
	}
	return math.Float64frombits(word)
}

func (r *raster) slice() slice {
	const premultipliedAlpha, plainAlpha = 1, 2
	s := slice{width: r.width, height: r.height, top: 1}
	if r.format == unsignedSamples && r.bits <= 16 {
		s.top = float64(int(1)<<r.bits - 1)
	}
	top, photometric, palette, extra, channels := s.top, r.photometric(), r.numbers(tagColourMap), r.number(tagExtraSamples, 0), r.channels()
	if photometric == paletted || r.bits == 1 { // an editor shows these in 8 bits
		s.top, r.format = 0xff, unsignedSamples
	}
	s.at = func(column, row int) float64 {
		first := r.sample(column, row, 0)
		share := first / top
		switch photometric {
		case whiteIsZero:
			share = 1 - share
		case redGreenBlue:
			share = luma(first, r.sample(column, row, 1), r.sample(column, row, 2)) / top
		case paletted:
			i, n := int(first), len(palette)/3
			share = luma(float64(palette[i]), float64(palette[n+i]), float64(palette[2*n+i])) / 0xffff
		}
		if r.samples == channels || extra != premultipliedAlpha && extra != plainAlpha {
			return share
		}
		alpha := r.sample(column, row, channels) / top
		if extra == plainAlpha {
			share *= alpha
		}
		return share + 1 - alpha
	}
	return s
}
