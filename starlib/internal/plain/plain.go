// Package plain turns values into plain data, which has only None, bools,
// numbers, strings, lists and dicts with string keys, and that into JSON and back.
package plain

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// A Record is a value that can stand as a dict.
type Record interface {
	Dict() *starlark.Dict
}

// Copy returns v as new plain data. Records become dicts, other sequences lists,
// functions their names, and anything else its text.
func Copy(v starlark.Value) (starlark.Value, error) { return copyAt(v, 0) }

func copyAt(v starlark.Value, depth int) (starlark.Value, error) {
	if depth > pyfmt.MaxDepth {
		return nil, pyfmt.ErrTooDeep
	}
	switch v := v.(type) {
	case starlark.NoneType, starlark.Bool, starlark.Int, starlark.Float:
		return v, nil
	case Record:
		return copyAt(v.Dict(), depth)
	case *starlark.Dict:
		dict := starlark.NewDict(v.Len())
		for key, item := range v.Entries() {
			copied, err := copyAt(item, depth+1)
			if err != nil {
				return nil, err
			}
			_ = dict.SetKey(starlark.String(Label(key)), copied) // a new dict takes any string
		}
		if dict.Len() < v.Len() {
			return nil, errors.New("a dict has two keys that read the same, such as 1 and \"1\"")
		}
		return dict, nil
	case starlark.Iterable:
		var items []starlark.Value
		for item := range starlark.Elements(v) {
			copied, err := copyAt(item, depth+1)
			if err != nil {
				return nil, err
			}
			items = append(items, copied)
		}
		return starlark.NewList(items), nil
	}
	return starlark.String(Label(v)), nil
}

// Label returns v as a cell or a legend shows it: in full, without quotes, and a function by name.
func Label(v starlark.Value) string {
	switch v := v.(type) {
	case starlark.String:
		return strings.ToValidUTF8(string(v), "\uFFFD")
	case *starlark.Function:
		if at := v.Position(); v.Name() == "lambda" {
			return fmt.Sprintf("lambda at %d:%d", at.Line, at.Col)
		}
		return v.Name()
	case *starlark.Builtin:
		return v.Name()
	}
	text, err := pyfmt.Repr(v)
	if err != nil {
		return "<" + v.Type() + ">"
	}
	return text
}

// JSON encodes v at full precision, with keys in their own order and floats
// told from ints. An infinity becomes 1e999, and NaN null.
func JSON(v starlark.Value) ([]byte, error) {
	data, err := Copy(v)
	if err != nil {
		return nil, err
	}
	return appendJSON(nil, data), nil
}

func appendJSON(out []byte, v starlark.Value) []byte {
	switch v := v.(type) {
	case starlark.Bool:
		return strconv.AppendBool(out, bool(v))
	case starlark.Int:
		return append(out, v.String()...)
	case starlark.Float:
		if !math.IsNaN(float64(v)) {
			return append(out, strings.Replace(pyfmt.Float(float64(v)), "inf", "1e999", 1)...)
		}
	case starlark.String:
		quoted, _ := json.Marshal(string(v)) // cannot fail
		return append(out, quoted...)
	case *starlark.List:
		out = append(out, '[')
		for item := range v.Elements() {
			out = append(appendJSON(out, item), ',')
		}
		return append(bytes.TrimSuffix(out, []byte{','}), ']')
	case *starlark.Dict:
		out = append(out, '{')
		for key, item := range v.Entries() {
			out = append(appendJSON(append(appendJSON(out, key), ':'), item), ',')
		}
		return append(bytes.TrimSuffix(out, []byte{','}), '}')
	}
	return append(out, "null"...)
}

// FromJSON undoes [JSON].
func FromJSON(data []byte) (starlark.Value, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return decode(decoder, 0)
}

func decode(decoder *json.Decoder, depth int) (starlark.Value, error) {
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case bool:
		return starlark.Bool(token), nil
	case string:
		return starlark.String(token), nil
	case json.Number:
		if n, ok := new(big.Int).SetString(string(token), 10); ok {
			return starlark.MakeBigInt(n), nil
		}
		x, _ := token.Float64() // out of range means infinite
		return starlark.Float(x), nil
	case json.Delim:
		if depth > pyfmt.MaxDepth+1 {
			return nil, pyfmt.ErrTooDeep
		}
		var items []starlark.Value
		for decoder.More() {
			item, err := decode(decoder, depth+1)
			if err != nil {
				return nil, err
			}
			items = append(items, item)
		}
		if _, err := decoder.Token(); err != nil || token == '[' {
			return starlark.NewList(items), err
		}
		dict := starlark.NewDict(len(items) / 2)
		for i := 0; i+1 < len(items); i += 2 {
			_ = dict.SetKey(items[i], items[i+1]) // the decoder allows only strings as keys
		}
		return dict, nil
	}
	return starlark.None, nil
}
