package tablefile

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"github.com/starline-lab/starline/core/textfile"
)

var jsonStart = regexp.MustCompile(`^(\[\s*[{\]]|\{\s*")`)

// readJSON reads a list of objects, or objects one after another.
func readJSON(data []byte) (Table, error) {
	text, _, err := textfile.Decode(data)
	decoder, t, indexes := json.NewDecoder(strings.NewReader(text)), Table{Rows: [][]Cell{nil}}, map[string]int{}
	expect := func(delimiter json.Delim) {
		if token, failure := decoder.Token(); token != delimiter {
			err = cmp.Or(err, failure, fmt.Errorf("got %v, want %v", token, delimiter))
		}
	}
	isList := strings.HasPrefix(strings.TrimSpace(text), "[")
	if isList {
		expect('[')
	}
	for err == nil && decoder.More() {
		row := make([]Cell, len(indexes))
		for expect('{'); err == nil && decoder.More(); {
			var value json.RawMessage
			key, failure := decoder.Token()
			title, _ := key.(string)
			if _, known := indexes[title]; !known {
				indexes[title], t.Rows[0], row = len(indexes), append(t.Rows[0], Cell{Text: title}), append(row, Cell{})
			}
			if err = cmp.Or(failure, decoder.Decode(&value)); err == nil {
				row[indexes[title]] = jsonCell(value)
			}
		}
		if expect('}'); len(t.Rows)*len(indexes) > MaxCells {
			return t, fmt.Errorf("the file spans more than the limit of %d cells", MaxCells)
		}
		t.Rows = append(t.Rows, row)
	}
	if isList {
		expect(']')
	}
	if err != nil {
		return t, fmt.Errorf("want JSON that lists an object for each row, but in row %d: %w", len(t.Rows)-1, err)
	}
	for i, row := range t.Rows {
		t.Rows[i] = append(row, make([]Cell, len(indexes)-len(row))...)
	}
	return t, nil
}

func jsonCell(value json.RawMessage) (cell Cell) {
	switch value[0] {
	case 'n':
	case 't':
		return Cell{"True", Truth}
	case 'f':
		return Cell{"False", Truth}
	case '"':
		_ = json.Unmarshal(value, &cell.Text) // the decoder has checked it
	case '[', '{':
		return Cell{string(value), JSON}
	default:
		return Cell{string(value), Number}
	}
	return cell
}
