package chart

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// The sizes of text, and the height of a line of the small one.
const (
	small   vg.Length = 9
	medium  vg.Length = 10
	large   vg.Length = 12
	leading vg.Length = 12
)

// lettering measures and spells text in one font.
type lettering struct {
	font.Face
	handler text.Handler
	// deferred is set if a viewer draws the text, and so has other fonts to fall back on.
	deferred bool
}

// newLettering uses a TrueType font, or Liberation Sans if there is none.
func newLettering(trueType []byte, deferred bool) (lettering, error) {
	all := liberation.Collection()
	face := all[slices.IndexFunc(all, func(f font.Face) bool {
		return f.Font == font.Font{Typeface: "Liberation", Variant: "Sans"}
	})]
	if len(trueType) > 0 {
		if !bytes.HasPrefix(trueType, []byte{0, 1, 0, 0}) {
			return lettering{}, errors.New("the font is not TrueType; give a .ttf file")
		}
		var err error
		face.Face, err = sfnt.Parse(trueType)
		if err != nil {
			return lettering{}, fmt.Errorf("the font is damaged: %w", err)
		}
	}
	return lettering{face, text.Plain{Fonts: font.NewCache(font.Collection{face})}, deferred}, nil
}

func (l lettering) sized(size vg.Length) font.Face {
	face := l.Face
	face.Font.Size = size
	return face
}

// restyle sets the font and colour of one of gonum's styles, and keeps its alignment.
func (l lettering) restyle(s *text.Style, size vg.Length) {
	s.Color, s.Font, s.Handler = Ink, l.sized(size).Font, l.handler
}

// lacks reports whether the font cannot draw r. The PDF writer stops at 16 bits.
func (l lettering) lacks(r rune) bool {
	glyph, err := l.Face.Face.GlyphIndex(nil, r)
	return err != nil || glyph == 0 || r > 0xffff
}

// spell returns s as it is drawn, with escapes for what cannot be.
func (l lettering) spell(s string) string {
	var spelled strings.Builder
	for _, r := range textsafe.Terminal(s) {
		if r == 0xfffe || r == 0xffff || !l.deferred && l.lacks(r) { // XML forbids the first two.
			spelled.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			spelled.WriteRune(r)
		}
	}
	if l.deferred {
		return spelled.String()
	}
	return rightToLeft.ReplaceAllStringFunc(spelled.String(), reverse)
}

// rightToLeft matches a run of Hebrew and Arabic, with the spaces and underscores within it,
// which must be reversed into the order of drawing. Their digits run from left to right.
var rightToLeft = regexp.MustCompile(backwards + `(?:[ _]*` + backwards + `)*`)

// backwards is either script, less its digits.
const backwards = `(?:\p{Hebrew}|[^\P{Arabic}\p{Nd}])`

func reverse(s string) string {
	runes := []rune(s)
	slices.Reverse(runes)
	return string(runes)
}

// width measures spelled text. A character from a viewer's font is allowed a full
// square, and an emoji a little more.
func (l lettering) width(s string, size vg.Length) (w vg.Length) {
	face := l.sized(size)
	for _, r := range s {
		switch {
		case r > 0xffff:
			w += 1.3 * size
		case l.lacks(r):
			w += size
		default:
			w += face.Width(string(r))
		}
	}
	return w
}

// fit spells s within a width. It cuts out the middle, since the names of related
// columns tend to differ at their ends.
func (l lettering) fit(s string, size, width vg.Length) string {
	if whole := l.spell(s); s == "" || l.width(whole, size) <= width {
		return whole
	}
	runes := []rune(textsafe.Terminal(s))
	cut := func(keep int) string {
		return l.spell(string(runes[:(keep+1)/2]) + "…" + string(runes[len(runes)-keep/2:]))
	}
	return cut(sort.Search(len(runes)-1, func(keep int) bool { return l.width(cut(keep+1), size) > width }))
}

// wrap spells s in lines of a width.
func (l lettering) wrap(s string, size, width vg.Length) (lines []string) {
	line := ""
	for word := range strings.SplitSeq(s, " ") {
		if line != "" && l.width(l.spell(line+" "+word), size) > width {
			lines, line = append(lines, l.fit(line, size, width)), ""
		}
		line = strings.TrimPrefix(line+" "+word, " ")
	}
	if line != "" {
		lines = append(lines, l.fit(line, size, width))
	}
	return lines
}

// The share of a text's width that lies left of its anchor.
const (
	flushLeft  vg.Length = 0
	centred    vg.Length = 0.5
	flushRight vg.Length = 1
)

// write draws spelled text, with the middle of its digits level with the anchor.
func (l lettering) write(c vg.Canvas, s string, size vg.Length, anchor vg.Point, align vg.Length) {
	if s == "" {
		return
	}
	c.SetColor(Ink)
	c.FillString(l.sized(size), vg.Point{X: anchor.X - align*l.width(s, size), Y: anchor.Y - 0.35*size}, s)
}
