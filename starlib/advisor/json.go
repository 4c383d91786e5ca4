package advisor

import (
	"encoding/json"
	"math"
	"slices"
	"time"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/values"
)

// The JSON report. docs/decisions.md describes it.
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
		NotModelled []string          `json:"not_modelled"`
		Conversions []string          `json:"conversions"`
		Budget      *float64          `json:"budget"`

		Alternatives map[string]*jsonAllocation `json:"alternatives"`
		Improvements []jsonImprovement          `json:"improvements"`
		BufferNames  []string                   `json:"buffer_names"`
		Crews        map[string]float64         `json:"crews"`

		Sensitivity json.RawMessage `json:"sensitivity"`
		Decision    string          `json:"decision"`
		Fewer       *jsonFewer      `json:"fewer"`
		Spending    *float64        `json:"spending"`
		Measured    *float64        `json:"measured"`
		Shift       *jsonShift      `json:"shift"`
		Year        *jsonYear       `json:"year"`
		Date        string          `json:"date"`
		Version     string          `json:"version"`
		Chosen      []string        `json:"chosen,omitzero"`
	}
	jsonFewer struct {
		Buffers []int   `json:"buffers"`
		Slots   int     `json:"slots"`
		Gain    float64 `json:"gain"`
	}
	jsonShift struct {
		Length float64  `json:"length"`
		Tenth  int      `json:"tenth_percentile"`
		Quota  *int     `json:"quota"`
		Chance *float64 `json:"chance"`
	}
	jsonYear struct {
		Parts   float64  `json:"parts"`
		Money   *float64 `json:"money"`
		Payback *float64 `json:"payback_years"`
	}
	jsonAllocation struct {
		Buffers    []int   `json:"buffers"`
		Slots      int     `json:"slots"`
		Throughput float64 `json:"throughput"`
		Error      float64 `json:"error"`
		WIP        float64 `json:"wip"`
		Sojourn    float64 `json:"sojourn"`
		Cost       float64 `json:"cost"`

		LongestSojourn float64 `json:"longest_sojourn"`
	}
	jsonImprovement struct {
		Station *int          `json:"station"`
		Name    string        `json:"name"`
		Change  advice.Change `json:"change"`
		Gain    float64       `json:"gain"`
		Error   float64       `json:"error"`
	}
	jsonBottleneck struct {
		Station  int       `json:"station"`
		Name     string    `json:"name"`
		Capacity float64   `json:"capacity"`
		Shares   []float64 `json:"shares"`
		Crew     *string   `json:"crew"`
	}
)

func allocationOf(e *core.Evaluation) *jsonAllocation {
	a := &jsonAllocation{e.Buffers, core.Slots(e.Buffers), e.Throughput, e.Error, e.WIP, e.Sojourn, e.Line.Cost(e.Buffers), e.Sojourn}
	if e.Busy != nil && e.Line.Assembles() {
		a.LongestSojourn = slices.Max(e.Sojourns())
	}
	return a
}

// orNull returns nil for the zero value.
func orNull[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

func (r *report) json() string {
	line, proposed := r.file.Line, r.proposedLine()
	slowest := proposed.Station(proposed.Bottleneck())
	out := jsonReport{
		jsonAllocation: *allocationOf(r.advice.Proposed), Evaluator: r.advice.Proposed.Method, Proven: r.advice.Proven,
		Target: orNull(r.target), Bottleneck: jsonBottleneck{proposed.Bottleneck(), slowest.Name, proposed.Capacity(), nil, nil},
		File: r.Path, Unit: orNull(line.TimeUnit()),
		Assumptions: append([]string{}, r.file.Assumptions...), Warnings: append([]string{}, r.file.Warnings...),
		NotModelled: append([]string{}, r.file.NotModelled...), Conversions: append([]string{}, r.file.Conversions...), Budget: r.Budget,
	}
	r.addExtras(&out)
	r.addBusiness(&out)
	if baseline := r.advice.Baseline; baseline != nil {
		if out.Gain, out.GainError = &r.advice.Gain, &r.advice.GainError; line.Buffers() != nil {
			out.Present = allocationOf(baseline)
		} else {
			out.Even = allocationOf(baseline)
		}
		if math.IsInf(r.advice.Gain, 1) {
			out.Gain, out.GainError = nil, nil
		}
	}
	columns := slices.DeleteFunc(property.Columns(line), func(c property.Column) bool { return c.Key == "capacity" })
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

func (r *report) addExtras(out *jsonReport) {
	out.Improvements, out.Alternatives = []jsonImprovement{}, map[string]*jsonAllocation{}
	line := r.proposedLine()
	out.BufferNames, out.Crews = line.BufferNames(), map[string]float64{}
	for c, busy := range r.advice.Proposed.Crews {
		out.Crews[line.Crews()[c].Name] = busy
	}
	if c := line.BottleneckCrew(); c >= 0 {
		out.Bottleneck.Crew = &line.Crews()[c].Name
	}
	if r.ranking != nil {
		out.Bottleneck.Shares = r.ranking.Bottlenecks
		for _, row := range r.ranking.Improvements {
			station := &row.Station
			if row.Change == advice.MoreMembers {
				station = nil
			}
			out.Improvements = append(out.Improvements, jsonImprovement{station, row.Name(line), row.Change, row.Gain, row.Error})
		}
	}
	for _, a := range r.alternatives {
		if out.Alternatives[a.key] = nil; a.advice != nil {
			out.Alternatives[a.key] = allocationOf(a.advice.Proposed)
		}
	}
}

func (r *report) addBusiness(out *jsonReport) {
	out.Decision, out.Measured, out.Date, out.Version = r.decision(), orNull(r.measured), r.date.Format(time.DateOnly), starlib.Version()
	if r.doubt != nil {
		out.Sensitivity, _ = plain.JSON(values.Sensitivity{Line: r.file.Line, Sensitivity: r.doubt}) // it is not deep
	}
	if r.buys() {
		out.Chosen = optionNames(r.advice.Purchase.Chosen)
	}
	if r.fewer != nil {
		out.Fewer = &jsonFewer{r.fewer.Buffers, core.Slots(r.fewer.Buffers), r.fewer.Gain}
	}
	if r.hasPrices() {
		out.Spending = new(r.spending())
	}
	if outputs := r.shifts[1]; outputs != nil {
		if out.Shift = (&jsonShift{Length: r.shift, Tenth: outputs[len(outputs)/10], Quota: orNull(r.quota())}); r.Target != nil {
			out.Shift.Chance = new(r.chanceOfQuota(outputs))
		}
	}
	if r.Hours > 0 && r.advice.Baseline != nil && !r.standsStill() {
		if out.Year = (&jsonYear{Parts: r.yearly(r.advice.Gain)}); r.Margin > 0 {
			out.Year.Money = new(out.Year.Parts * r.Margin)
		}
		if r.hasPrices() && r.Margin > 0 && r.advice.Gain > 0 {
			out.Year.Payback = new(r.payback(r.advice.Gain))
		}
	}
}
