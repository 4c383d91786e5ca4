package advisor

import (
	"encoding/json"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// The JSON report. docs/spreadsheets.md describes it.
type (
	jsonReport struct {
		jsonAllocation
		Evaluator   string            `json:"evaluator"`
		Proven      bool              `json:"proven"`
		Gain        *float64          `json:"gain"`
		GainError   *float64          `json:"gain_error"`
		Present     *jsonAllocation   `json:"present"`
		Even        *jsonAllocation   `json:"even"`
		Target      *float64          `json:"target"`
		Bottleneck  jsonBottleneck    `json:"bottleneck"`
		File        string            `json:"file"`
		Unit        *string           `json:"unit"`
		Stations    []json.RawMessage `json:"stations"`
		Assumptions []string          `json:"assumptions"`
		Warnings    []string          `json:"warnings"`
	}
	jsonAllocation struct {
		Buffers    []int   `json:"buffers"`
		Slots      int     `json:"slots"`
		Throughput float64 `json:"throughput"`
		Error      float64 `json:"error"`
		WIP        float64 `json:"wip"`
	}
	jsonBottleneck struct {
		Station  int     `json:"station"`
		Name     string  `json:"name"`
		Capacity float64 `json:"capacity"`
	}
)

func allocationOf(e *core.Evaluation) *jsonAllocation {
	return &jsonAllocation{e.Buffers, core.Slots(e.Buffers), e.Throughput, e.Error, e.WIP}
}

// orNull returns nil for the zero value.
func orNull[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

func (r *report) json() string {
	line := r.file.Line
	slowest := line.Station(line.Bottleneck())
	out := jsonReport{
		jsonAllocation: *allocationOf(r.advice.Proposed), Evaluator: r.advice.Proposed.Method, Proven: r.advice.Proven,
		Target: orNull(r.target), Bottleneck: jsonBottleneck{line.Bottleneck(), slowest.Name, slowest.Capacity()},
		File: r.Path, Unit: orNull(line.TimeUnit()),
		Assumptions: append([]string{}, r.file.Assumptions...), Warnings: append([]string{}, r.file.Warnings...),
	}
	if baseline := r.advice.Baseline; baseline != nil {
		if out.Gain, out.GainError = &r.advice.Gain, &r.advice.GainError; line.Buffers() != nil {
			out.Present = allocationOf(baseline)
		} else {
			out.Even = allocationOf(baseline)
		}
	}
	columns := fileColumns(line)
	for i := range line.Len() {
		station := starlark.NewDict(len(columns))
		for _, column := range columns {
			_ = station.SetKey(starlark.String(column.Key), column.Cell(i)) // a new dict takes any string
		}
		data, _ := plain.JSON(station) // a cell is never deep
		out.Stations = append(out.Stations, data)
	}
	data, _ := json.MarshalIndent(out, "", "  ") // every number is finite
	return string(data) + "\n"
}

// fileColumns returns the properties that say what the line is.
func fileColumns(line *core.Line) []property.Column {
	return slices.DeleteFunc(property.Columns(line), func(c property.Column) bool { return c.Header == "" })
}

// table returns the line with the proposed buffers, in a form that can be read again.
func (r *report) table() *table.Table {
	line, t := r.file.Line, table.New()
	columns, proposed, present := fileColumns(line), r.advice.Proposed.Buffers, line.Buffers()
	for i := range line.Len() {
		t.Add()
		for _, column := range columns {
			if column.IsTime && line.TimeUnit() != "" {
				column.Header += " (" + line.TimeUnit() + ")"
			}
			t.Set(column.Header, column.Cell(i))
		}
		if i < len(proposed) {
			t.Set("Buffer", starlark.MakeInt(proposed[i]))
		}
		if i < len(present) {
			t.Set("Previous buffer", starlark.MakeInt(present[i]))
		}
	}
	return t
}
