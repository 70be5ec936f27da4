package dataframe

import (
	"bytes"
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// byteOrderMarks are tried in order. UTF-32 precedes UTF-16, since their
// little-endian marks start with the same two bytes.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)},
	{"\xfe\xff", utf.UTF16(utf.BigEndian, utf.IgnoreBOM)},
}

// encodingAliases are common names that the WHATWG index lacks.
var encodingAliases = map[string]string{
	"cp932": "shift_jis", "shift-jis": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
	"cp874": "windows-874", "latin-1": "latin1", "utf-8-sig": "utf-8", "utf16": "utf-16", "macroman": "macintosh",
}

// detectEncoding returns a decoder for the file that starts with head, or nil
// for UTF-8, and the length of its byte-order mark. A mark decides first, then
// the name that the user gave, and only then the look of the bytes.
func detectEncoding(head []byte, name string) (decoder transform.Transformer, mark int, err error) {
	for _, m := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			if m.encoding != nil {
				decoder = m.encoding.NewDecoder()
			}
			return decoder, len(m.mark), nil
		}
	}
	if name != "" {
		decoder, err = namedDecoder(name)
		return decoder, 0, err
	}
	// UTF-16 puts a zero byte on the same side of every ASCII character.
	var zeros [2]int
	start := head[:min(len(head), 512)]
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(start)/4 && zeros[0] <= zeros[1]/8:
		decoder = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM).NewDecoder()
	case zeros[0] > len(start)/4 && zeros[1] <= zeros[0]/8:
		decoder = utf.UTF16(utf.BigEndian, utf.IgnoreBOM).NewDecoder()
	case looksLatin(head):
		decoder = commonLatin{}
	}
	return decoder, 0, nil
}

// namedDecoder looks up an encoding in the WHATWG index. It returns nil for
// UTF-8, whose decoder would hide bad bytes by replacing them.
func namedDecoder(name string) (transform.Transformer, error) {
	label := strings.ToLower(name)
	enc, err := htmlindex.Get(cmp.Or(encodingAliases[label], label))
	if err != nil {
		return nil, problemf("the encoding %q is unknown; names look like utf-8, windows-1252 or shift_jis", name)
	}
	if enc == utf.UTF8 {
		return nil, nil
	}
	return enc.NewDecoder(), nil
}

// looksLatin reports whether text has accented letters or signs of one byte
// each, scattered among ASCII, and no UTF-8. Other scripts come in long runs of
// high bytes, while in a Latin text an accent has an ASCII letter close by. A
// character cut off by the end of the sample counts for nothing.
func looksLatin(text []byte) bool {
	found, run := false, 0
	for i, c := range text {
		if c < utf8.RuneSelf {
			run = 0
			continue
		}
		if !utf8.FullRune(text[i:]) && len(text) >= headBytes {
			break
		}
		r, shared := sharedLatin(c)
		_, size := utf8.DecodeRune(text[i:])
		inWord := bytes.ContainsFunc(text[max(0, i-2):min(len(text), i+2)], func(r rune) bool {
			return r < utf8.RuneSelf && unicode.IsLetter(r)
		})
		run++
		if !shared || size > 1 || run > 2 || (run > 1 || unicode.IsLetter(r)) && !inWord {
			return false
		}
		found = true
	}
	return found
}

// sharedLatin decodes a byte, and reports whether the Western, Central European
// and Turkish code pages agree on it.
func sharedLatin(c byte) (rune, bool) {
	r := charmap.Windows1252.DecodeByte(c)
	return r, r != utf8.RuneError && r == charmap.Windows1250.DecodeByte(c) && r == charmap.Windows1254.DecodeByte(c)
}

// commonLatin decodes the bytes for which it does not matter which Latin code
// page is meant. The others come out as invalid UTF-8, to be reported by cell.
type commonLatin struct{ transform.NopResetter }

// Transform implements [transform.Transformer]. The byte 0xff never occurs in
// UTF-8.
func (commonLatin) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if r, shared := sharedLatin(src[read]); shared {
			written += utf8.EncodeRune(dst[written:], r)
		} else {
			dst[written] = 0xff
			written++
		}
	}
	return written, read, nil
}

// garbled reports whether text shows that the file's encoding was mistaken.
func (c *config) garbled(text []byte) bool {
	// A decoder that the user chose replaces what it cannot read.
	return !utf8.Valid(text) || c.encoding != "" && bytes.ContainsRune(text, utf8.RuneError)
}

// encodingError describes garbled text, with likely encodings for it. Text that
// is mostly high bytes suggests Cyrillic or an East Asian script.
func (c *config) encodingError(text string) *ReadError {
	err := &ReadError{Value: strings.ToValidUTF8(text, "\ufffd")}
	if c.encoding != "" {
		err.Problem = "is not valid " + c.encoding + "; name the file's real encoding, or save it as UTF-8"
		return err
	}
	err.Problem = "is not UTF-8, and the file does not say which encoding it has"
	high := count([]byte(text), func(b byte) bool { return b >= utf8.RuneSelf })
	likely := []string{"windows-1252", "windows-1250"}
	if high > 2 && 2*high > len(text) {
		likely = []string{"windows-1251", "gbk", "shift_jis", "euc-kr"}
	}
	for _, name := range likely {
		err.Remedies = append(err.Remedies, Remedy{SetEncoding, name})
	}
	return err
}
