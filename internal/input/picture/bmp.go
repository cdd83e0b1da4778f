package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"golang.org/x/image/bmp"
)

// The places of some fields in a BMP's header.
const bmpPixels, bmpCompression = 10, 30

func (d *decoder) bitmap(data []byte) (err error) {
	const runLengths8 = 1
	if len(data) > bmpCompression+4 && binary.LittleEndian.Uint32(data[bmpCompression:]) == runLengths8 {
		data, err = d.expandRuns(data)
	}
	if err == nil {
		err = d.single(data, "BMP", bmp.DecodeConfig, bmp.Decode, upright)
	}
	if errors.Is(err, bmp.ErrUnsupported) {
		return errors.New("is a BMP with 16-bit colour, or a rare header or compression; save it as a PNG")
	}
	return err
}

// expandRuns gives a plain BMP for one of run lengths, which ImageMagick writes and the library does not read.
func (d *decoder) expandRuns(data []byte) ([]byte, error) {
	start := max(bmpCompression+4, min(len(data), int(binary.LittleEndian.Uint32(data[bmpPixels:]))))
	head, runs := slices.Clone(data[:start]), data[start:]
	clear(head[bmpCompression:][:4])
	size, err := bmp.DecodeConfig(bytes.NewReader(head))
	if err != nil {
		return nil, unreadable("BMP", err)
	}
	if err := d.admit(size.Width, size.Height); err != nil {
		return nil, err
	}
	stride := (size.Width + 3) &^ 3
	pixels := make([]byte, stride*size.Height)
	for x, y := 0, 0; y < size.Height; {
		if len(runs) < 2 {
			return nil, unreadable("BMP", io.EOF)
		}
		count, code, row := int(runs[0]), runs[1], pixels[y*stride:][min(x, stride):stride]
		const endOfRow, endOfPicture, jump = 0, 1, 2
		switch runs = runs[2:]; {
		case count > 0:
			copy(row, bytes.Repeat([]byte{code}, count))
			x += count
		case code == endOfRow:
			x, y = 0, y+1
		case code == endOfPicture:
			y = size.Height
		case len(runs) < (int(code)+1)&^1:
			return nil, unreadable("BMP", io.EOF)
		case code == jump:
			x, y, runs = x+int(runs[0]), y+int(runs[1]), runs[2:]
		default: // so many pixels as they are, padded to an even count
			copy(row, runs[:code])
			x, runs = x+int(code), runs[(int(code)+1)&^1:]
		}
	}
	return append(head, pixels...), nil
}
