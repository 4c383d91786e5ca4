package chart

import (
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
)

// typeface is that of all figures.
var typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}

// missingGlyph stands for a character that the font lacks.
const missingGlyph = '□'

// lettered returns the chart with text that a file can hold: without control characters but
// for line breaks in the labels and, if the font is embedded, with only its characters. It lists those it lacks.
func (c *Chart) lettered(embedsFont bool) (_ *Chart, missing []rune) {
	face := font.DefaultCache.Lookup(typeface, 10).Face
	clean := func(text string) string {
		return strings.Map(func(r rune) rune {
			switch glyph, _ := face.GlyphIndex(nil, r); {
			case r == '\n':
			case unicode.IsControl(r) || r == '\uFFFE' || r == '\uFFFF': // which XML forbids
				return ' '
			case embedsFont && glyph == 0:
				if !slices.Contains(missing, r) {
					missing = append(missing, r)
				}
				return missingGlyph
			}
			return r
		}, text)
	}
	cleaned := *c
	cleaned.Title, cleaned.XLabel, cleaned.YLabel = clean(c.Title), clean(c.XLabel), clean(c.YLabel)
	cleaned.Categories, cleaned.Series = slices.Clone(c.Categories), slices.Clone(c.Series)
	for i, name := range c.Categories {
		cleaned.Categories[i] = clean(name)
	}
	for i, s := range c.Series {
		cleaned.Series[i].Name = clean(s.Name)
	}
	return &cleaned, missing
}
