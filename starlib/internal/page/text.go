package page

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/starline-lab/starline/starlib/internal/render"
)

// A font is a class of text in the style sheet.
type font struct {
	class        string
	size, height float64 // of the letters, and of a line
	stretch      float64 // its width against that of bold letters
}

var (
	nameFont  = font{"bold", 12, 15, 1}
	slotsFont = font{"count", 13, 15, 1}
	noteFont  = font{"small", 10.5, 13, 0.92}
)

// width returns room enough for a text. The reader's browser picks the typeface, so it allows for a broad one, DejaVu Sans.
func (f font) width(text string) (width float64) {
	for _, r := range text {
		width += ems(r) * f.size * f.stretch
	}
	return width
}

// ems returns an upper estimate of a bold character's width.
func ems(r rune) float64 {
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	} else if r > unicode.MaxASCII {
		r = []rune(norm.NFD.String(string(r)))[0] // without its accents
	}
	switch {
	case strings.ContainsRune(" ijlIJ.,:;'|/", r):
		return 0.39
	case strings.ContainsRune("frt()[]-!", r):
		return 0.5
	case strings.ContainsRune("mwMW%@æœжфшщыюмω", r):
		return 1.11
	case r <= unicode.MaxASCII && (unicode.IsLower(r) || unicode.IsDigit(r)):
		return 0.71
	case r <= unicode.MaxASCII || unicode.IsLower(r) || r == '×':
		return 0.85
	case unicode.IsLetter(r) && render.Width(string(r)) == 2:
		return 1.05
	}
	return 1.35
}

// wrap breaks a text into lines of at most the given width: at spaces, and within a word that no line could hold.
func (f font) wrap(text string, width float64) (lines []string) {
	line := ""
	for _, word := range strings.Fields(text) {
		if line != "" && f.width(line+" "+word) <= width {
			line += " " + word
			continue
		} else if line != "" {
			lines, line = append(lines, line), ""
		}
		for _, r := range word {
			if f.width(line+string(r)) > width {
				lines, line = append(lines, line), ""
			}
			line += string(r)
		}
	}
	if line != "" {
		lines = append(lines, line)
	}
	return lines
}

// wrapName wraps a name narrowly, unless that would break a word or take many lines.
func (f font) wrapName(name string) []string {
	const narrow, broad, fewLines = 84.0, 136.0, 3
	width := narrow
	for _, word := range strings.Fields(name) {
		width = max(width, min(f.width(word), broad))
	}
	if lines := f.wrap(name, width); len(lines) <= fewLines {
		return lines
	}
	return f.wrap(name, broad)
}
