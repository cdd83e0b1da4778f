package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"strings"
)

// Endings are those of the files that Read takes. It goes by their content.
var Endings = []string{".png", ".tif", ".tiff", ".jpg", ".jpeg", ".bmp"}

// A decoder hands over the slices of one file.
type decoder struct {
	admit   func(width, height int) error
	add     func(slice) error
	warning string
}

func (d *decoder) decode(data []byte) error {
	switch head := string(data[:min(len(data), 4)]); {
	case head == "\x89PNG":
		// Programs disagree on this tag in a PNG, and stored runs rely on the pixels' own order.
		if orientation(pngExif(data)) != upright {
			d.warning = "has an EXIF rotation, which is not applied to a PNG; save it upright, or as a TIFF"
		}
		return d.single(data, "PNG", png.DecodeConfig, png.Decode, upright)
	case strings.HasPrefix(head, "\xff\xd8"):
		return d.single(data, "JPEG", jpeg.DecodeConfig, jpeg.Decode, orientation(jpegExif(data)))
	case strings.HasPrefix(head, "BM"):
		return d.bitmap(data)
	case isTIFF(data):
		return d.pages(data)
	}
	return errors.New("is not a readable PNG, TIFF, JPEG or BMP picture")
}

func (d *decoder) single(data []byte, format string, measure func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error), turn int) error {
	config, err := measure(bytes.NewReader(data))
	if err != nil {
		return unreadable(format, err)
	}
	if err := d.admit(config.Width, config.Height); err != nil {
		return err
	}
	picture, err := decode(bytes.NewReader(data))
	if err != nil {
		return unreadable(format, err)
	}
	return d.add(sliceOf(picture).turned(turn))
}

func unreadable(format string, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it is cut short")
	}
	return fmt.Errorf("is not a readable %s: %w", format, err)
}

func sliceOf(picture image.Image) slice {
	s := slice{width: picture.Bounds().Dx(), height: picture.Bounds().Dy(), top: 0xff}
	switch picture.ColorModel() {
	case color.Gray16Model, color.RGBA64Model, color.NRGBA64Model:
		s.top = 0xffff
	}
	pixels := picture.(image.RGBA64Image) // as all of the standard library's are
	s.at = func(column, row int) float64 {
		c := pixels.RGBA64At(column, row)
		// What is transparent shows white.
		return (luma(float64(c.R), float64(c.G), float64(c.B)) + float64(0xffff-c.A)) / 0xffff
	}
	return s
}

// luma is that of BT.601.
func luma(red, green, blue float64) float64 { return (299*red + 587*green + 114*blue) / 1000 }

// upright is the first of EXIF's eight orientations.
const upright = 1

// turned shows a slice as a viewer would.
func (s slice) turned(orientation int) slice {
	if orientation == upright {
		return s
	}
	stored, transposed := s, orientation > 4
	mirrored := orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8
	flipped := orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7
	if transposed {
		s.width, s.height = s.height, s.width
	}
	s.at = func(column, row int) float64 {
		if transposed {
			column, row = row, column
		}
		if mirrored {
			column = stored.width - 1 - column
		}
		if flipped {
			row = stored.height - 1 - row
		}
		return stored.at(column, row)
	}
	return s
}

// orientation reads EXIF data, which is laid out as a TIFF.
func orientation(exif []byte) int {
	if isTIFF(exif) {
		for page := range directories(exif) {
			return page.orientation()
		}
	}
	return upright
}

func jpegExif(data []byte) []byte {
	const app1, startOfScan = 0xe1, 0xda
	for data = data[2:]; len(data) > 4 && data[0] == 0xff && data[1] != startOfScan; {
		end := min(len(data), 2+max(2, int(binary.BigEndian.Uint16(data[2:]))))
		if exif, found := bytes.CutPrefix(data[4:end], []byte("Exif\x00\x00")); found && data[1] == app1 {
			return exif
		}
		data = data[end:]
	}
	return nil
}

func pngExif(data []byte) []byte {
	for data = data[min(8, len(data)):]; len(data) >= 12; {
		end := min(len(data), 12+int(binary.BigEndian.Uint32(data)))
		if string(data[4:8]) == "eXIf" {
			return data[8 : end-4]
		}
		data = data[end:]
	}
	return nil
}
