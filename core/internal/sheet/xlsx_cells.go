package sheet

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A storedCell is what the XML of a cell, or of a shared text, holds.
type storedCell struct {
	formula, value       string
	hasFormula, hasValue bool
	runs                 []run
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape undoes [textfile.ForWorkbook].
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		n, _ := strconv.ParseInt(code[2:6], 16, 32) // digits, by the pattern
		return string(rune(n))
	})
}

// readStored reads an element that has just begun.
func readStored(decoder *xml.Decoder, start xml.StartElement) (s storedCell, err error) {
	var font run
	for inside, isPhonetic := "", false; ; {
		token, err := decoder.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			switch inside = token.Name.Local; inside {
			case "f":
				s.hasFormula = true
			case "v":
				s.hasValue = true
			case "r":
				font = run{}
			case "strike":
				font.struck = isSet(cmp.Or(attribute(token, "val"), "1"))
			case "vertAlign":
				font.raised = attribute(token, "val") == "superscript"
			case "rPh":
				isPhonetic = true
			}
		case xml.CharData:
			if inside == "f" {
				s.formula += string(token)
			} else if inside == "v" {
				s.value += string(token)
			} else if inside == "t" && !isPhonetic {
				s.runs = append(s.runs, run{unescape(string(token)), font.struck, font.raised})
			}
		case xml.EndElement:
			if inside, isPhonetic = "", isPhonetic && token.Name.Local != "rPh"; token.Name == start.Name {
				return s, nil
			}
		}
		if err != nil {
			return s, cmp.Or(map[bool]error{true: io.ErrUnexpectedEOF}[err == io.EOF], err)
		}
	}
}

var realResult = regexp.MustCompile(`(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)\s*<(?:\w+:)?v>(?:[^<0]|0[^<])`)

// isCalculated reports whether the formulas of a worksheet hold real results.
func (b *xlsx) isCalculated(content []byte) bool {
	settings := b.WorkBook.CalcPr
	return settings != nil && (settings.FullCalcOnLoad == nil || !*settings.FullCalcOnLoad) || bytes.Contains(content, []byte("f>")) && realResult.Match(content)
}

var (
	uncalculated = &Display{Fault: "the formula has no saved result; open the workbook in a spreadsheet program, recalculate it and save it"}
	truthValue   = &Display{Kind: Truth, Fault: "got TRUE or FALSE, want a number"}
	date         = &Display{Kind: Date, Fault: "the cell is formatted as a date; the spreadsheet may have mistaken a number such as 1.5 for one"}
)

// cell tells what a stored one of some type shows.
func (b *xlsx) cell(s storedCell, kind string, style style, calculated bool) (cell Cell) {
	if i, err := strconv.Atoi(s.value); kind == "s" && err == nil && i >= 0 && i < len(b.shared) {
		cell = b.shared[i]
	} else if cell.Text = trim(unescape(s.value)); s.runs != nil {
		cell = cellOf(s.runs)
	}
	text := cell.Text
	switch cell.Struck = cell.Struck || style.struck && text != ""; {
	case s.hasFormula && text == "" && kind == "str" && (calculated && s.hasValue || strings.Contains(s.formula, `""`)):
	case s.hasFormula && (text == "" || text == "0" && !calculated):
		cell.Display = uncalculated
	case text == "":
	case kind == "b":
		cell.Display = truthValue
	case kind == "e":
		cell.Display = &Display{Fault: "the cell shows the error " + text}
	case kind == "d":
		cell.Display = date
	case (kind == "" || kind == "n") && style.shown == date:
		cell.Text, cell.Display = b.dateOf(text), date
	case kind == "" || kind == "n":
		cell.Display = style.display(text)
	}
	return cell
}

// dateOf returns a date's number as in ISO 8601, to the millisecond.
func (b *xlsx) dateOf(number string) string {
	days, err := strconv.ParseFloat(number, 64)
	if err != nil || !(days >= 0 && days < 3e6) {
		return number
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if settings := b.WorkBook.WorkbookPr; settings != nil && settings.Date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86400e3))).UTC().Format("2006-01-02T15:04:05.999")
}

func (b *xlsx) style(id int) style {
	s, known := b.styles[id]
	if !known {
		s = styleOf("")
		if stored, err := b.GetStyle(id); err == nil { // or else the workbook has no styles
			if s = styleOf(builtInFormat(stored.NumFmt)); stored.CustomNumFmt != nil {
				s = styleOf(*stored.CustomNumFmt)
			}
			s.struck = stored.Font != nil && stored.Font.Strike
		}
		b.styles[id] = s
	}
	return s
}
