package sheet

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// A storedRun is the XML of a run.
type storedRun struct {
	Text   string   `xml:"t"`
	Strike *setting `xml:"rPr>strike"`
	Height setting  `xml:"rPr>vertAlign"`
}

type setting struct {
	Value string `xml:"val,attr"`
}

// withFonts returns a cell as its runs show it, if their fonts bear on that.
func withFonts(cell Cell, stored []storedRun) Cell {
	runs, matter := make([]run, len(stored)), false
	for i, r := range stored {
		runs[i] = run{r.Text, r.Strike != nil && r.Strike.Value != "0" && r.Strike.Value != "false", r.Height.Value == "superscript"}
		matter = matter || runs[i].struck || runs[i].raised
	}
	if matter {
		return cellOf(runs)
	}
	return cell
}

// A cellReader tells what the cells of one worksheet show.
type cellReader struct {
	*xlsx
	shared     [][]storedRun // of each shared string, if any is struck out or raised
	calculated bool          // formulas hold real results
}

func (b *xlsx) cellReader(w worksheet) cellReader {
	settings := b.WorkBook.CalcPr
	r := cellReader{xlsx: b, calculated: settings != nil && (settings.FullCalcOnLoad == nil || !*settings.FullCalcOnLoad)}
	for _, row := range w.Rows {
		r.calculated = r.calculated || slices.ContainsFunc(row.Cells, func(s storedCell) bool {
			return s.Formula != nil && s.Value != nil && *s.Value != "" && *s.Value != "0"
		})
	}
	var texts struct {
		List []struct {
			Runs []storedRun `xml:"r"`
		} `xml:"si"`
	}
	if content := b.parts["xl/sharedstrings.xml"]; (bytes.Contains(content, []byte("strike")) || bytes.Contains(content, []byte("superscript"))) && decode(content, &texts) == nil {
		for _, text := range texts.List {
			r.shared = append(r.shared, text.Runs)
		}
	}
	return r
}

var (
	uncalculated = &Display{Fault: "the formula has no saved result; open the workbook in a spreadsheet program, recalculate it and save it"}
	truthValue   = &Display{Fault: "got TRUE or FALSE, want a number"}
	date         = &Display{Fault: "the cell is formatted as a date; the spreadsheet may have mistaken a number such as 1.5 for one"}
)

func (r cellReader) read(s storedCell, text string) Cell {
	style := r.style(s.Style)
	cell := Cell{Text: text, Struck: style.struck && text != ""}
	switch {
	case s.Formula != nil && text == "" && s.Type == "str" && (r.calculated && s.Value != nil || strings.Contains(*s.Formula, `""`)):
	case s.Formula != nil && (text == "" || text == "0" && !r.calculated):
		cell.Display = uncalculated
	case text == "":
	case s.Type == "b":
		cell.Display = truthValue
	case s.Type == "e":
		cell.Display = &Display{Fault: "the cell shows the error " + text}
	case s.Type == "d":
		cell.Display = date
	case s.Type == "" || s.Type == "n":
		cell.Display = style.display(text)
	case s.Type == "s" && s.Value != nil:
		if i, err := strconv.Atoi(*s.Value); err == nil && i >= 0 && i < len(r.shared) {
			cell = withFonts(cell, r.shared[i])
		}
	default:
		cell = withFonts(cell, s.Runs)
	}
	return cell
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
