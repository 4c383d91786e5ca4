package linefile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/textfile"
)

// maxTitleRows is how far down the header may be.
const maxTitleRows = 100

var separatorLine = regexp.MustCompile(`(?i)^"?sep=(.)"?[,;\t]*\n`)

// parseText splits a text file at the separator that gives the best header.
func parseText(data []byte) (*table, error) {
	text, guessed, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	// The semicolon comes first, so that a single column may have decimal commas.
	separators := []rune{';', '\t', ',', '|'}
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		separators, text = []rune(m[1]), text[len(m[0])-1:]
	}
	t, best := &table{separator: separators[0]}, header{}
	for _, separator := range separators {
		rows, _ := split(text, separator, maxTitleRows, true)
		if h := findHeader(rows); cmp.Or(h.score()-best.score(), len(h.row.cells)-len(best.row.cells)) > 0 {
			t.separator, best = separator, h
		}
	}
	t.rows, err = split(text, t.separator, -1, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in 12" saw
		t.rows, err = split(text, t.separator, -1, true)
	}
	var malformed *csv.ParseError
	if errors.As(err, &malformed) {
		return nil, fmt.Errorf("row %d: a quote is not closed, or has text after it", malformed.StartLine)
	}
	if guessed {
		t.warnings = append(t.warnings, guessedEncoding)
	}
	return t, errors.Join(err, t.checkQuotes())
}

const guessedEncoding = "the file is not UTF-8, so names were read as Windows-1252; if they look wrong, save it as CSV UTF-8"

// split returns up to limit rows, or all if limit is negative.
func split(text string, separator rune, limit int, lazy bool) (rows []row, err error) {
	if strings.Contains(text, `" `) {
		text = regexp.MustCompile(`" +(\n|$|`+regexp.QuoteMeta(string(separator))+`)`).ReplaceAllString(text, `"$1`)
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, lazy, separator != '\t'
	for len(rows) != limit {
		cells, err := reader.Read()
		if err == io.EOF {
			break
		} else if err != nil {
			return rows, err
		}
		number, _ := reader.FieldPos(0)
		if r := (row{number, cells}); r.width() > 0 {
			rows = append(rows, r)
		}
	}
	return rows, nil
}

// checkQuotes catches a stray quote that has swallowed the rows up to the next one.
func (t *table) checkQuotes() error {
	columns := findHeader(t.rows).row.width()
	for _, r := range t.rows {
		swallowed := func(cell string) bool {
			_, rest, several := strings.Cut(cell, "\n")
			return several && strings.Count(rest, string(t.separator)) >= max(columns-2, 1) && strings.ContainsAny(rest, "0123456789")
		}
		if i := slices.IndexFunc(r.cells, swallowed); i >= 0 {
			return fmt.Errorf("row %d, column %s: a quote is not closed, and takes in the next row", r.number, columnLetter(i))
		}
	}
	return nil
}
