package tablefile

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// A columnOf some rows, which begin with the header, knows their numbers in the file, unless those are nil.
type columnOf struct {
	rows    [][]Cell
	numbers []int
	index   int
}

// texts yields the cells that are still text, with their rows.
func (c columnOf) texts(yield func(int, *Cell) bool) {
	for n := 1; n < len(c.rows); n++ {
		if cell := &c.rows[n][c.index]; cell.Kind == Text && cell.Text != "" && !yield(n, cell) {
			return
		}
	}
}

func (c columnOf) place(n int) string {
	if c.numbers != nil {
		n = c.numbers[n]
	}
	return fmt.Sprintf("row %d, column %s", n, sheet.Quote(c.rows[0][c.index].Text))
}

func isMissing(text string) bool {
	return figure.IsNone(text) || strings.EqualFold(text, "nan") || text == "NaT" || text == "#N/A"
}

// findNumbers finds the numbers and truth values of a text file, once all have shown its decimal mark.
// A column with a leading zero, as in 007, holds names.
func findNumbers(rows [][]Cell, numbers []int, marks figure.Notation) error {
	var columns []columnOf
	for index := range rows[0] {
		c, areNames, some := columnOf{rows, numbers, index}, false, false
		for _, cell := range c.texts {
			switch text := cell.Text; {
			case mayBeNumber(text) && marks.ObserveNumber(text):
				cell.Kind, some, areNames = Number, true, areNames || len(text) > 1 && text[0] == '0' && unicode.IsDigit(rune(text[1]))
			case strings.EqualFold(text, "true") || strings.EqualFold(text, "false"):
				*cell = Cell{map[bool]string{false: "False", true: "True"}[len(text) == len("true")], Truth}
			}
		}
		for n := 1; areNames && n < len(rows); n++ {
			rows[n][index].Kind = map[bool]Kind{false: rows[n][index].Kind, true: Text}[rows[n][index].Kind == Number]
		}
		if some && !areNames {
			columns = append(columns, c)
		}
	}
	for _, c := range columns {
		for n := 1; n < len(rows); n++ {
			var err error
			switch cell := &rows[n][c.index]; {
			case cell.Kind == Number:
				cell.Text, err = marks.Plain(cell.Text)
			case strings.TrimLeft(cell.Text, "+-") == "inf":
				cell.Kind = Number
			case isMissing(cell.Text):
				cell.Text = ""
			}
			if err != nil {
				return fmt.Errorf("%s: %w", c.place(n), err)
			}
		}
	}
	return nil
}

// mayBeNumber is quick to refuse most other texts.
func mayBeNumber(text string) bool {
	return strings.Trim(text, "0123456789.,eE+-' ’") == "" && strings.Count(text, "-") < 3 && !strings.Contains(text, ":")
}

// findLists finds the lists and dicts that a saved table holds as text.
func findLists(rows [][]Cell) {
	for index := range rows[0] {
		for _, cell := range (columnOf{rows: rows, index: index}).texts {
			if (cell.Text[0] == '[' || cell.Text[0] == '{') && json.Valid([]byte(cell.Text)) {
				cell.Kind = JSON
			}
		}
	}
}
