// Package render lays out lines, evaluations and solutions as text that fits a terminal.
package render

import (
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

// A Style describes where text is going.
type Style struct {
	Width    int
	Terminal bool
	Escapes  bool // it obeys ANSI escape sequences
	Colour   bool
}

// Plain is the style of files and pipes.
var Plain = Style{Width: 80}

// StyleOf returns the present style of w. It honours NO_COLOR.
func StyleOf(w io.Writer) Style {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return Plain
	}
	style := Style{Width: Plain.Width, Terminal: true, Escapes: os.Getenv("TERM") != "dumb" && obeysEscapes(file)}
	style.Colour = style.Escapes && os.Getenv("NO_COLOR") == ""
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		style.Width = max(width, 20)
	}
	return style
}

// Paint returns text with a terminal attribute such as "36", if the style has colour.
func (s Style) Paint(attribute, text string) string {
	if !s.Colour || text == "" {
		return text
	}
	return "\x1b[" + attribute + "m" + text + "\x1b[0m"
}

// Bold, Dim and Accent are the attributes of headings, asides and bars.
func (s Style) Bold(text string) string   { return s.Paint("1", text) }
func (s Style) Dim(text string) string    { return s.Paint("2", text) }
func (s Style) Accent(text string) string { return s.Paint("36", text) }

// Printable replaces the control characters in a user's text, which a terminal would obey.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Width returns the columns that text takes.
func Width(text string) int { return runewidth.StringWidth(text) }

// Truncate shortens text to width columns.
func Truncate(text string, width int) string { return runewidth.Truncate(text, width, "…") }

// Wrap breaks text at spaces, and starts the further lines with indent.
func Wrap(text string, width int, indent string) string {
	var out strings.Builder
	column := 0
	for i, word := range strings.Split(text, " ") {
		if i > 0 && column+1+Width(word) > width {
			out.WriteString("\n" + indent)
			column = len(indent)
		} else if i > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += Width(word)
	}
	return out.String()
}

// TruncateApart shortens texts to width columns. Where some would then read alike, it cuts what they share instead of their ends.
func TruncateApart(texts []string, width int) []string {
	shared := map[string][]rune{} // by shortened text: how all that give it begin
	for _, text := range texts {
		short, runes := Truncate(text, width), []rune(text)
		if earlier, seen := shared[short]; seen {
			n := 0
			for n < min(len(earlier), len(runes)) && earlier[n] == runes[n] {
				n++
			}
			runes = runes[:n]
		}
		shared[short] = runes
	}
	shortened := make([]string, len(texts))
	for i, text := range texts {
		shortened[i] = Truncate(text, width)
		if start := string(shared[shortened[i]]); start != text {
			// The last word that they share in part stays whole, unless it is long.
			kept := []rune(start[strings.LastIndex(start, " ")+1:])
			cut := len(start) - len(string(kept[max(len(kept)-width/4, 0):]))
			shortened[i] = Truncate(Truncate(text[:cut], max(width-Width(text[cut:]), width/3))+text[cut:], width)
		}
	}
	return shortened
}
