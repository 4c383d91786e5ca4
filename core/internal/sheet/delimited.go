package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

var separatorLine = regexp.MustCompile(`(?i)^"?sep=(.)"?[,;\t]*\n`)

// readDelimited splits a text file at the separator that gives the best header.
func readDelimited(text string, limit int, judge Judge) (*Table, error) {
	// The semicolon comes first, so that a single column may have decimal commas.
	separators := []rune{';', '\t', ',', '|'}
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		separators, text = []rune(m[1]), text[len(m[0])-1:]
	}
	chosen, best := separators[0], 0
	for _, separator := range separators {
		top, _ := split(text, separator, TopRows, limit, true)
		if score := judge(top); score > best {
			chosen, best = separator, score
		}
	}
	t, err := split(text, chosen, -1, limit, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in 12" saw
		t, err = split(text, chosen, -1, limit, true)
	}
	if malformed := new(csv.ParseError); errors.As(err, &malformed) {
		return nil, fmt.Errorf("row %d: a quote is not closed, or has text after it", malformed.StartLine)
	}
	return t, err
}

// records returns a reader that forgives spaces round quotes.
func records(text string, separator rune, lazy bool) *csv.Reader {
	if strings.Contains(text, `" `) {
		text = regexp.MustCompile(`" +(\n|$|`+regexp.QuoteMeta(string(separator))+`)`).ReplaceAllString(text, `"$1`)
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, lazy, separator != '\t'
	return reader
}

// split returns up to so many rows, or all if that is negative.
func split(text string, separator rune, rows, limit int, lazy bool) (*Table, error) {
	t, reader := &Table{Separator: separator}, records(text, separator, lazy)
	for cells := 0; len(t.Rows) != rows; {
		fields, err := reader.Read()
		if err == io.EOF {
			break
		} else if err != nil {
			return t, err
		}
		number, _ := reader.FieldPos(0)
		if !slices.ContainsFunc(fields, func(field string) bool { return field != "" }) {
			continue
		} else if cells += len(fields); cells > limit {
			return t, tooManyCells(limit)
		}
		row := Row{Number: number, Cells: make([]Cell, len(fields))}
		for i, field := range fields {
			row.Cells[i] = Cell{Text: unguard(trim(field)), Row: int32(number), Column: int32(i)}
			row.Breaks += strings.Count(field, "\n")
			if strings.HasPrefix(field, "\n") && strings.ContainsRune(field, separator) { // the sign of a stray quote must stay
				row.Cells[i].Text = field
			}
		}
		t.add(row)
	}
	return t, nil
}

var guard = regexp.MustCompile(`(^|[;\t\r\n|])'([ "]*[=+\-@])`)

// unguard undoes the two ways to keep a spreadsheet from interpreting a cell.
func unguard(text string) string {
	if len(text) > 2 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`) {
		return text[2 : len(text)-1]
	}
	if strings.Contains(text, "'") {
		return guard.ReplaceAllString(text, "$1$2")
	}
	return text
}
