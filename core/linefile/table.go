package linefile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
)

// A table is the cells of a text file or a worksheet.
type table struct {
	rows      []row
	separator rune // of a text file
	warnings  []string

	// inspect, for a worksheet, tells how a cell is stored.
	inspect func(rowNumber, column int) (storage, error)
}

type row struct {
	number int // as a spreadsheet or an editor shows it
	cells  []string
}

// A storage tells what a cell's text stands for.
type storage struct {
	kind storageKind
	unit string // that a number's format shows after it
}

type storageKind int

const (
	asTyped    storageKind = iota
	asNumber               // in Go's syntax
	asPercent              // likewise, and shown as a percentage
	asDuration             // likewise, in days
	asHours                // likewise, and shown as h:mm
)

// text returns a cell without stray spaces, or "" beyond the row's end.
func (r row) text(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	text := strings.TrimFunc(r.cells[column], func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	// These are the two ways to keep a spreadsheet from interpreting a cell of a CSV file.
	if len(text) > 1 && text[0] == '\'' && strings.ContainsRune("=+-@", rune(text[1])) {
		return text[1:]
	}
	if len(text) > 2 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`) {
		return text[2 : len(text)-1]
	}
	return text
}

// width returns the cells up to the last that is not blank.
func (r row) width() int {
	width := len(r.cells)
	for width > 0 && r.text(width-1) == "" {
		width--
	}
	return width
}

func (r row) isComment() bool {
	if r.width() == 1 && strings.HasPrefix(r.text(0), "```") { // round a table that was copied from a web page
		return true
	}
	return strings.HasPrefix(r.text(0), "#") && (r.width() == 1 || strings.HasPrefix(r.text(0), "# ") && !slices.ContainsFunc(r.cells[1:], startsWithDigit))
}

func startsWithDigit(text string) bool {
	text = strings.TrimSpace(text)
	return text != "" && unicode.IsDigit(rune(text[0]))
}

func columnLetter(column int) string {
	name, err := excelize.ColumnNumberToName(column + 1)
	if err != nil {
		return fmt.Sprint(column + 1)
	}
	return name
}

// quote shows a user's text in a message.
func quote(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		text = string(runes[:40]) + "…"
	}
	return fmt.Sprintf("%q", text)
}

// fault returns the error for one cell.
func (c *column) fault(r row, format string, args ...any) error {
	return fmt.Errorf("row %d, column %s (%s): %s", r.number, columnLetter(c.index), quote(c.title), fmt.Sprintf(format, args...))
}
