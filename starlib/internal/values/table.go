package values

import (
	"fmt"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// A Table is a sequence of dicts. Each access to a row makes a new one.
type Table struct {
	Immutable
	Table *table.Table
}

// ToRow converts a result to plain data under column names.
func ToRow(v starlark.Value) (*starlark.Dict, error) {
	switch result := v.(type) {
	case Solution:
		v = result.row()
	case starlark.Int, starlark.Float, starlark.Bool:
		row := starlark.NewDict(1)
		return row, row.SetKey(starlark.String("value"), v)
	case *starlark.Dict, plain.Record:
	default:
		return nil, convert.WrongType(v, "a dict, a number, an evaluation or a solution")
	}
	row, err := plain.Copy(v)
	if err != nil {
		return nil, err
	}
	row.Freeze()
	return row.(*starlark.Dict), nil
}

// ToTable accepts a table, or a list of what ToRow accepts.
func ToTable(v starlark.Value) (*table.Table, error) {
	if t, ok := v.(Table); ok {
		return t.Table, nil
	}
	rows, err := convert.EachOf("row", ToRow)(v)
	t := table.New()
	if list, ok := v.(starlark.Indexable); ok {
		var units Units
		for i := range list.Len() {
			units.Add(list.Index(i))
		}
		t.Unit = units.Common()
	}
	for _, row := range rows {
		t.Add()
		for name, cell := range row.Entries() {
			t.Set(string(name.(starlark.String)), cell)
		}
	}
	return t, err
}

func (v Table) Attr(name string) (starlark.Value, error) {
	withText := func(run func(string) (starlark.Value, error)) starlark.Value {
		return method(name, 1, func(args starlark.Tuple) (starlark.Value, error) {
			text, err := convert.String(args[0])
			if err != nil {
				return nil, err
			}
			return run(text)
		}).BindReceiver(v)
	}
	switch name {
	case "columns":
		return convert.ListOf(v.Table.Columns, convert.StringValue), nil
	case "column":
		return withText(func(column string) (starlark.Value, error) {
			cells, err := v.Table.Column(column)
			return starlark.NewList(cells), err
		}), nil
	case "save":
		return withText(func(path string) (starlark.Value, error) {
			if err := v.Table.Save(path); err != nil {
				return nil, v.Table.Rescue(path, err)
			}
			return starlark.None, nil
		}), nil
	}
	return nil, nil
}

func (v Table) Type() string                 { return "table" }
func (v Table) AttrNames() []string          { return []string{"column", "columns", "save"} }
func (v Table) Truth() starlark.Bool         { return v.Len() > 0 }
func (v Table) Len() int                     { return v.Table.Len() }
func (v Table) Index(i int) starlark.Value   { return v.Table.Row(i) }
func (v Table) Iterate() starlark.Iterator   { return &rowIterator{table: v.Table} }
func (v Table) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v Table) Summary() string              { return v.Draw(render.Plain) }
func (v Table) Draw(s render.Style) string   { return v.Table.Text(s) }

func (v Table) String() string {
	return fmt.Sprintf("<table of %s: %s>", render.Count(int64(v.Len()), "row"), convert.ListOf(v.Table.Columns, convert.StringValue))
}

func (v Table) Describe() (string, []starlark.Value) {
	var cells []starlark.Value
	for row := range v.Len() {
		for column := range v.Table.Columns {
			cells = append(cells, v.Table.Cell(row, column))
		}
	}
	return v.String(), cells
}

func (v Table) Slice(start, end, step int) starlark.Value {
	part := table.New(v.Table.Columns...)
	part.Unit = v.Table.Unit
	for row := start; step > 0 && row < end || step < 0 && row > end; row += step {
		part.Add()
		for column, name := range part.Columns {
			part.Set(name, v.Table.Cell(row, column))
		}
	}
	return Table{Table: part}
}

func (v Table) CompareSameType(op syntax.Token, other starlark.Value, depth int) (bool, error) {
	aHeader, aCells := v.Describe()
	bHeader, bCells := other.(Table).Describe()
	return starlark.CompareDepth(op, append(starlark.Tuple{convert.StringValue(aHeader)}, aCells...), append(starlark.Tuple{convert.StringValue(bHeader)}, bCells...), depth)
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
