package starlib

import (
	"fmt"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// A tableValue is a sequence of dicts. Each access to a row makes a new one.
type tableValue struct {
	immutable
	table *table.Table
}

// toRow converts a result to plain data under column names.
func toRow(v starlark.Value) (*starlark.Dict, error) {
	switch result := v.(type) {
	case solutionValue:
		v = result.row()
	case starlark.Int, starlark.Float, starlark.Bool:
		row := starlark.NewDict(1)
		return row, row.SetKey(starlark.String("value"), v)
	case *starlark.Dict, plain.Record:
	default:
		return nil, wrongType(v, "a dict, a number, an evaluation or a solution")
	}
	row, err := plain.Copy(v)
	if err != nil {
		return nil, err
	}
	row.Freeze()
	return row.(*starlark.Dict), nil
}

func toTable(v starlark.Value) (*table.Table, error) {
	if t, ok := v.(tableValue); ok {
		return t.table, nil
	}
	rows, err := eachOf("row", toRow)(v)
	t := table.New()
	for _, row := range rows {
		t.Add()
		for name, cell := range row.Entries() {
			t.Set(string(name.(starlark.String)), cell)
		}
	}
	return t, err
}

func (v tableValue) Attr(name string) (starlark.Value, error) {
	withText := func(run func(string) (starlark.Value, error)) starlark.Value {
		return method(name, 1, func(args starlark.Tuple) (starlark.Value, error) {
			text, err := toString(args[0])
			if err != nil {
				return nil, err
			}
			return run(text)
		}).BindReceiver(v)
	}
	switch name {
	case "columns":
		return listOf(v.table.Columns, stringValue), nil
	case "column":
		return withText(func(column string) (starlark.Value, error) {
			cells, err := v.table.Column(column)
			return starlark.NewList(cells), err
		}), nil
	case "save":
		return withText(func(path string) (starlark.Value, error) { return starlark.None, v.table.Save(path) }), nil
	}
	return nil, nil
}

func (v tableValue) Type() string                 { return "table" }
func (v tableValue) AttrNames() []string          { return []string{"column", "columns", "save"} }
func (v tableValue) Truth() starlark.Bool         { return v.Len() > 0 }
func (v tableValue) Len() int                     { return v.table.Len() }
func (v tableValue) Index(i int) starlark.Value   { return v.table.Row(i) }
func (v tableValue) Iterate() starlark.Iterator   { return &rowIterator{table: v.table} }
func (v tableValue) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v tableValue) Summary() string              { return v.draw(render.Plain) }
func (v tableValue) draw(s render.Style) string   { return v.table.Text(s) }

func (v tableValue) String() string {
	return fmt.Sprintf("<table of %s: %s>", render.Count(int64(v.Len()), "row"), listOf(v.table.Columns, stringValue))
}

func (v tableValue) Describe() (string, []starlark.Value) {
	var cells []starlark.Value
	for row := range v.Len() {
		for column := range v.table.Columns {
			cells = append(cells, v.table.Cell(row, column))
		}
	}
	return v.String(), cells
}

func (v tableValue) Slice(start, end, step int) starlark.Value {
	part := table.New(v.table.Columns...)
	for row := start; step > 0 && row < end || step < 0 && row > end; row += step {
		part.Add()
		for column, name := range part.Columns {
			part.Set(name, v.table.Cell(row, column))
		}
	}
	return tableValue{table: part}
}

func (v tableValue) CompareSameType(op syntax.Token, other starlark.Value, depth int) (bool, error) {
	aHeader, aCells := v.Describe()
	bHeader, bCells := other.(tableValue).Describe()
	return starlark.CompareDepth(op, append(starlark.Tuple{stringValue(aHeader)}, aCells...), append(starlark.Tuple{stringValue(bHeader)}, bCells...), depth)
}

type rowIterator struct {
	table *table.Table
	next  int
}

func (it *rowIterator) Done() {}

func (it *rowIterator) Next(row *starlark.Value) bool {
	if it.next == it.table.Len() {
		return false
	}
	*row = it.table.Row(it.next)
	it.next++
	return true
}
