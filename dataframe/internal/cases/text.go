package cases

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"github.com/lariat-stats/lariat/dataframe"
)

// A decoder turns a file's text into UTF-8, in NFC as the text formats are.
type decoder struct {
	declared transform.Transformer // nil for UTF-8 or no declaration
	unknown  string                // the name of an encoding that is not supported
	err      error                 // set once such an encoding has mattered
}

// newDecoder returns a decoder for the encoding that a file declares, unless the user gave
// one. Programs say Latin-1 or ASCII for Windows-1252, which WHATWG's names allow for.
func newDecoder(name string, given transform.Transformer) *decoder {
	if given != nil || name == "" {
		return &decoder{declared: given}
	}
	enc, err := htmlindex.Get(name)
	if err != nil {
		enc, _ = ianaindex.IANA.Encoding(name)
	}
	switch enc {
	case nil, encoding.Replacement:
		return &decoder{unknown: name}
	case unicode.UTF8:
		return &decoder{}
	}
	return &decoder{declared: enc.NewDecoder()}
}

func (d *decoder) decode(raw string) string {
	if d.unknown != "" && d.err == nil && strings.ContainsFunc(raw, func(r rune) bool { return r >= utf8.RuneSelf }) {
		d.err = &dataframe.ReadError{
			Problem:  fmt.Sprintf("the file's encoding, %q, is not supported; name one that is like it", d.unknown),
			Remedies: []dataframe.Remedy{{Setting: dataframe.SetEncoding, Value: "windows-1252"}},
		}
	}
	from := d.declared
	if from == nil {
		raw = trimCutRune(raw)
		if utf8.ValidString(raw) {
			return norm.NFC.String(raw)
		}
		from = charmap.Windows1252.NewDecoder()
	}
	text, _, _ := transform.String(from, raw) // Decoders replace bad bytes, and do not fail.
	return norm.NFC.String(strings.ToValidUTF8(text, "\ufffd"))
}

// trimCutRune drops the part of a character that the width of a field has cut. It needs whole
// characters beyond ASCII before that, or the last byte could be the é of Windows-1252.
func trimCutRune(raw string) string {
	for cut := max(0, len(raw)-utf8.UTFMax+1); cut < len(raw); cut++ {
		if rest := raw[:cut]; !utf8.FullRuneInString(raw[cut:]) && utf8.ValidString(rest) &&
			utf8.RuneCountInString(rest) < len(rest) {
			return rest
		}
	}
	return raw
}

// Trim drops the blanks and zeros that pad a field.
func Trim(field []byte) []byte { return bytes.TrimRight(field, " \x00") }

// Terminated returns a field up to its first zero, after which it may hold anything.
func Terminated(field []byte) []byte {
	text, _, _ := bytes.Cut(field, []byte{0})
	return text
}
