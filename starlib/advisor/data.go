package advisor

import (
	"encoding/json"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// The JSON report. docs/spreadsheets.md describes it.
type (
	jsonReport struct {
		jsonAllocation
		Evaluator   string          `json:"evaluator"`
		Proven      bool            `json:"proven"`
		Gain        *float64        `json:"gain"`
		GainError   *float64        `json:"gain_error"`
		Present     *jsonAllocation `json:"present"`
		Even        *jsonAllocation `json:"even"`
		Target      *float64        `json:"target"`
		Bottleneck  jsonBottleneck  `json:"bottleneck"`
		File        string          `json:"file"`
		Unit        *string         `json:"unit"`
		Stations    []jsonStation   `json:"stations"`
		Assumptions []string        `json:"assumptions"`
		Warnings    []string        `json:"warnings"`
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
	jsonStation struct {
		Name     string   `json:"name"`
		Time     float64  `json:"time"`
		Machines int      `json:"machines"`
		CV       float64  `json:"cv"`
		MTBF     *float64 `json:"mtbf"`
		MTTR     *float64 `json:"mttr"`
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
	for _, s := range line.Stations() {
		station := jsonStation{Name: s.Name, Time: s.Time, Machines: s.Machines, CV: s.CV}
		if s.MTBF > 0 {
			station.MTBF, station.MTTR = &s.MTBF, &s.MTTR
		}
		out.Stations = append(out.Stations, station)
	}
	data, _ := json.MarshalIndent(out, "", "  ") // every number is finite
	return string(data) + "\n"
}

// table returns the line with the proposed buffers, in a form that can be read again.
func (r *report) table() *table.Table {
	line, unit := r.file.Line, ""
	if line.TimeUnit() != "" {
		unit = " (" + line.TimeUnit() + ")"
	}
	t := table.New("Station", "Cycle time"+unit, "Machines", "CV", "MTBF"+unit, "MTTR"+unit, "Buffer")
	present := line.Buffers()
	for i, s := range line.Stations() {
		t.Add(starlark.String(s.Name), starlark.Float(s.Time), starlark.MakeInt(s.Machines), starlark.Float(s.CV))
		if s.MTBF > 0 {
			t.Set("MTBF"+unit, starlark.Float(s.MTBF))
			t.Set("MTTR"+unit, starlark.Float(s.MTTR))
		}
		if proposed := r.advice.Proposed.Buffers; i < len(proposed) {
			t.Set("Buffer", starlark.MakeInt(proposed[i]))
		}
		if i < len(present) {
			t.Set("Previous buffer", starlark.MakeInt(present[i]))
		}
	}
	return t
}
