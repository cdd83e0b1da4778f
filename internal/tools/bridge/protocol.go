package bridge

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"unsafe"
)

// A message is a prefix, a header in JSON, float64 values and other bytes. Both ends
// are on one machine, and take its byte order. host/python/sdpd/_child.py is the other end.
type prefix struct {
	Magic                [8]byte
	Header, Values, Rest uint64 // the lengths, in bytes
}

// magic ends in the version of the protocol.
var magic = [8]byte([]byte("sdpd\x00\x00\x00\x01"))

// A request has one reply. JSON has no NaN, so a user's numbers travel as values.
type request struct {
	Do, Name, Path string
	Text           string // of a case that has no file
	Set            []string
	Backend        string
	Device         int
	Run            int // numbers the opening of the saved run at Path; 0 means the simulation

	values []float64
}

type reply struct {
	Result   any      `json:"result"`
	Warnings []string `json:"warnings,omitempty"`
	Error    *failure `json:"error,omitempty"`

	values []float64
	rest   []byte
}

type failure struct {
	Message     string `json:"message"`
	BadInput    bool   `json:"bad_input"`
	Key         string `json:"key"`
	UnknownName bool   `json:"unknown_name"`
}

func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}

func readRequest(in io.Reader) (r request, err error) {
	var p prefix
	if err := binary.Read(in, binary.NativeEndian, &p); err != nil {
		return r, err
	}
	if p.Magic != magic || p.Values%8 != 0 || p.Rest != 0 {
		return r, errors.New("the input is not from this version's Python package")
	}
	header := make([]byte, p.Header)
	r.values = make([]float64, p.Values/8)
	for _, part := range [][]byte{header, bytesOf(r.values)} {
		if _, err := io.ReadFull(in, part); err != nil {
			return r, err
		}
	}
	return r, json.Unmarshal(header, &r)
}

func (r reply) write(out io.Writer) error {
	header, err := json.Marshal(r)
	if err == nil {
		err = binary.Write(out, binary.NativeEndian, prefix{magic, uint64(len(header)), uint64(8 * len(r.values)), uint64(len(r.rest))})
	}
	for _, part := range [][]byte{header, bytesOf(r.values), r.rest} {
		if err == nil && len(part) > 0 {
			_, err = out.Write(part)
		}
	}
	return err
}
