package render

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"iter"
	"math"
	"os/exec"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/results/page"
)

// Pictures yields a movie's frames one at a time, so memory does not grow with their number.
type Pictures = iter.Seq2[*image.RGBA, error]

// encoders are the best first, with their settings for a like quality. Builds of
// ffmpeg that avoid the GPL or patents lack libx264, but nearly all have mpeg4.
var encoders = [][]string{
	{"libx264", "-crf", "18"},
	{"libopenh264", "-b:v", "20M"},
	{"libvpx-vp9", "-crf", "20", "-b:v", "0", "-cpu-used", "4"},
	{"mpeg4", "-q:v", "2"},
}

// CheckFFmpeg tells at once if an MP4 could not be made.
func CheckFFmpeg() error {
	_, err := chooseEncoder()
	return err
}

// chooseEncoder has each encode a frame, since ffmpeg may list one whose library is missing.
func chooseEncoder() ([]string, error) {
	if _, err := exec.LookPath("ffmpeg"); err != nil {
		return nil, input.Errorf("the format mp4 needs ffmpeg, which is not installed: apt-get install ffmpeg, or take gif")
	}
	const side = 64
	var names []string
	var complaint []byte
	for _, encoder := range encoders {
		trial := ffmpegCommand(image.Pt(side, side), 10, encoder, "-f", "null", "-")
		trial.Stdin = bytes.NewReader(make([]byte, 4*side*side))
		var err error
		if complaint, err = trial.CombinedOutput(); err == nil {
			return encoder, nil
		}
		names = append(names, encoder[0])
	}
	return nil, input.Errorf("the format mp4 needs one of the encoders %s, and this ffmpeg runs none (%s); install another, or take gif",
		strings.Join(names, ", "), bytes.TrimSpace(complaint))
}

// ffmpegCommand encodes the raw pictures of its standard input.
func ffmpegCommand(size image.Point, fps float64, encoder []string, output ...string) *exec.Cmd {
	return exec.Command("ffmpeg", slices.Concat([]string{
		"-loglevel", "error", "-nostdin", "-y",
		"-f", "rawvideo", "-pix_fmt", "rgba", "-s", fmt.Sprintf("%dx%d", size.X, size.Y), "-r", fmt.Sprint(fps), "-i", "pipe:0",
		"-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p", "-c:v",
	}, encoder, output)...)
}

// WriteMovie writes a "gif" or an "mp4".
func (p *Painter) WriteMovie(path, format string, pictures Pictures) error {
	if format == "mp4" {
		return p.writeMP4(path, pictures)
	}
	return safefile.Write(path, func(out *bufio.Writer) error { return p.writeGIF(out, pictures) })
}

// gifPalette has the colour map, its shades for 3D views, and grays for the labels.
func (p *Painter) gifPalette() (palette color.Palette) {
	for i := range 160 {
		palette = append(palette, p.colours[i*255/159])
	}
	for i := range 16 {
		colour := p.colours[i*17]
		palette = append(palette, blend(colour, page.Ink, 0.25), blend(colour, page.Ink, 0.55), blend(colour, page.Paper, 0.35), blend(colour, page.Paper, 0.7))
	}
	for i := range 31 {
		palette = append(palette, blend(page.Ink, page.Paper, float64(i)/30))
	}
	return append(palette, solidGray)
}

// writeGIF joins single-frame files, since the library's encoder wants all frames at once.
func (p *Painter) writeGIF(out *bufio.Writer, pictures Pictures) error {
	const (
		headerBytes = 13 + 3*256 // with the colour table
		loopForever = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
		trailer     = 0x3b
	)
	palette, nearest, first := p.gifPalette(), make([]uint16, 1<<21), true
	for picture, err := range pictures {
		if err != nil {
			return err
		}
		indexed := image.NewPaletted(picture.Rect, palette)
		for i := range indexed.Pix {
			r, g, b := picture.Pix[4*i], picture.Pix[4*i+1], picture.Pix[4*i+2]
			known := &nearest[int(r>>1)<<14|int(g>>1)<<7|int(b>>1)]
			if *known == 0 {
				*known = 1 + uint16(palette.Index(color.RGBA{r | 1, g | 1, b | 1, 255}))
			}
			indexed.Pix[i] = uint8(*known - 1)
		}
		var single bytes.Buffer
		err := gif.EncodeAll(&single, &gif.GIF{
			Image: []*image.Paletted{indexed}, Delay: []int{max(2, int(math.Round(100/p.Settings.FPS)))},
			Config: image.Config{ColorModel: palette, Width: picture.Rect.Dx(), Height: picture.Rect.Dy()},
		})
		if err != nil {
			return err
		}
		if header := single.Next(headerBytes); first {
			_, _ = out.WriteString(string(header) + loopForever) // out keeps its first error
		}
		if _, err := out.Write(single.Next(single.Len() - 1)); err != nil {
			return err
		}
		first = false
	}
	return out.WriteByte(trailer)
}

func (p *Painter) writeMP4(path string, pictures Pictures) error {
	encoder, err := chooseEncoder()
	if err != nil {
		return err
	}
	size, partial := p.layout(len(p.Settings.Fields)).size, path+safefile.Partial
	// An ffmpeg left from a killed run may still write to a file of this name.
	_ = safefile.Remove(partial)
	// No shell is involved, and "file:" keeps any path from being read as an option or protocol.
	ffmpeg := ffmpegCommand(size, p.Settings.FPS, encoder, "-metadata", "title="+page.Printable(p.title), "-f", "mp4", "file:"+partial)
	var complaint strings.Builder
	ffmpeg.Stderr = &complaint
	pipe, err := ffmpeg.StdinPipe()
	if err == nil {
		err = ffmpeg.Start()
	}
	if err != nil {
		return fmt.Errorf("cannot start ffmpeg: %w", err)
	}
	var broken error
	for picture, failed := range pictures {
		if err = failed; err == nil {
			_, broken = pipe.Write(picture.Pix)
		}
		if err != nil || broken != nil {
			break
		}
	}
	if broken = errors.Join(pipe.Close(), ffmpeg.Wait(), broken); err == nil && broken != nil {
		err = fmt.Errorf("ffmpeg could not write %s: %s (%w)", path, strings.TrimSpace(complaint.String()), broken)
	}
	if err != nil {
		_ = safefile.Remove(partial)
		return err
	}
	return safefile.Rename(partial, path)
}
