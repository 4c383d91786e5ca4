package sheet

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// AddToText returns the delimited file from which t was read, with the addition. Every other byte stays.
func (t *Table) AddToText(data []byte, a Addition) []byte {
	text := wide(data)
	lines, free := physicalLine.FindAllSubmatch(text.narrow, -1), spot{row: t.Rows[len(t.Rows)-1].lastLine() + 1}
	for _, r := range t.Rows {
		if r.Number >= int(a.Head.Row) {
			free.column = max(free.column, len(r.Cells))
		}
	}
	entries, title := a.entries(free)
	separator, edits := string(t.Separator), map[int]edit{} // by line, from 1
	newRow, column := title.row, title.column
	if a.Turned {
		cells := make([]string, len(slices.MaxFunc(t.Rows, func(a, b Row) int { return len(a.Cells) - len(b.Cells) }).Cells))
		for i := range cells {
			cells[i] = entries[spot{newRow, i}].text
		}
		edits[newRow-1] = edit{add: string(lines[0][2]) + strings.Join(cells, separator)}
	}
	for _, r := range t.Rows {
		entry, filled := entries[spot{r.Number, column}]
		switch line := lines[r.lastLine()-1][1]; {
		case a.Turned || r.Number < int(a.Head.Row) && len(r.Cells) != column:
		case len(r.Cells) > column && filled:
			edits[r.lastLine()] = edit{len(line) - bytes.LastIndex(line, []byte(separator)) - len(separator), entry.text}
		case filled || len(r.Cells) == column:
			edits[r.lastLine()] = edit{add: strings.Repeat(separator, column+1-len(r.Cells)) + entry.text}
		}
	}
	var out []byte
	at := 0
	for n, line := range lines {
		end := at + len(line[1])
		out = append(out, text.original(at, end-edits[n+1].drop)...)
		out = append(append(out, text.encode(edits[n+1].add)...), text.original(end, end+len(line[2]))...)
		at = end + len(line[2])
	}
	return append(out, data[at*text.width:]...)
}

// An edit changes the end of a line.
type edit struct {
	drop int
	add  string
}

var physicalLine = regexp.MustCompile(`([^\r\n\x1a]*)(\r\r\n|\r\n|\r|\n|\x1a|$)`)

// A wideText is a file in any encoding that holds ASCII, seen with one byte for each code unit.
type wideText struct {
	data, narrow []byte
	width, low   int // the bytes of a code unit, and which of them holds an ASCII character
}

func wide(data []byte) wideText {
	w := wideText{data: data, narrow: data, width: 1}
	if !bytes.Contains(data, []byte{0}) {
		return w
	}
	if w.width, w.narrow = 2, nil; bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")) {
		w.width = 4
	}
	zerosFirst := 0
	for unit := range slices.Chunk(data, w.width) {
		zerosFirst += int(min(unit[len(unit)-1], 1)) - int(min(unit[0], 1))
	}
	if bytes.HasPrefix(data, []byte("\xfe\xff")) || zerosFirst > 0 && !bytes.HasPrefix(data, []byte("\xff\xfe")) {
		w.low = w.width - 1
	}
	for unit := range slices.Chunk(data[:len(data)/w.width*w.width], w.width) {
		if c := unit[w.low]; c < utf8.RuneSelf && bytes.Equal(unit, w.encode(string(c))) {
			w.narrow = append(w.narrow, c)
		} else {
			w.narrow = append(w.narrow, '?')
		}
	}
	return w
}

func (w wideText) original(from, to int) []byte { return w.data[from*w.width : to*w.width] }

func (w wideText) encode(ascii string) []byte {
	encoded := make([]byte, w.width*len(ascii))
	for i := range len(ascii) {
		encoded[i*w.width+w.low] = ascii[i]
	}
	return encoded
}
