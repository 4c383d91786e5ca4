// Package page writes a report as one HTML file, which needs no network and no scripts, and prints on A4.
package page

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Page is the content of a report. All its texts are plain.
type Page struct {
	Title, Decision, Riders string
	NotModelled             []string
	Range                   *Range
	Options                 []string // what to type for another answer

	Outcome, Bottlenecks, Notes []Entry
	Improvements                []Improvement
	Table                       Table

	Line     *core.Line
	Names    []string
	Proposed *core.Evaluation
	Shares   []float64 // of the time as the bottleneck

	// Throughputs are per Period.
	Period          string
	Curve           []Point
	Proposal        Point
	Today           *Point
	Ceiling, Target float64 // 0 for none

	// Steps, unless nil, are the curve's points, which is then against money.
	Steps    []Step
	Currency string
}

// A Step is what some money buys.
type Step struct {
	Money, Output, Bought string
	IsProposal            bool
}

// An Entry is a line of a summary. Without a label it continues the one before.
type Entry struct {
	Label, Text string
	Option      string // what to type, which a page gives at its end
}

// Whole returns the text with the option.
func (e Entry) Whole() string { return strings.TrimSpace(e.Text + " " + e.Option) }

// A Range is that of the gain, with its value if the inputs are exact.
type Range struct{ Low, High, Gain float64 }

// X returns where a gain is drawn.
func (r *Range) X(gain float64) float64 {
	const margin, width = 55, 410
	least, most := min(r.Low, r.Gain, 0), max(r.High, r.Gain, 0.002)
	return margin + width*(gain-least)/(most-least)
}

// Parts returns the table in pieces that fit a sheet of paper. Each begins with the first column.
func (t Table) Parts() (parts []Table) {
	const mostColumns = 8
	count := (len(t.Header) - 2 + mostColumns) / mostColumns
	for n := range count {
		from, to := 1+n*(len(t.Header)-1)/count, 1+(n+1)*(len(t.Header)-1)/count
		part := Table{Header: slices.Concat(t.Header[:1], t.Header[from:to])}
		for _, row := range t.Rows {
			part.Rows = append(part.Rows, slices.Concat(row[:1], row[from:to]))
		}
		parts = append(parts, part)
	}
	return parts
}

// An Improvement is a change, with its gain as a fraction and as it is shown.
type Improvement struct {
	Change, Figure string
	Gain           float64
}

// A Table is the stations as they were read.
type Table struct {
	Header []string
	Rows   [][]string
	Notes  []string
}

// A Point is the throughput of a total of slots, or of money.
type Point struct{ At, Throughput float64 }

//go:embed page.html
var source string

var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"percent": percent, "next": func(n int) int { return n + 1 }, "gain": render.RoughGain,
		"n": func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
	}).Parse(source))
})

// Write writes the page.
func (p *Page) Write(w io.Writer) error { return layout().Execute(w, p) }

// BarOf returns an improvement's gain as a percentage of the best one's.
func (p *Page) BarOf(row Improvement) float64 { return 100 * row.Gain / p.Improvements[0].Gain }

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }
