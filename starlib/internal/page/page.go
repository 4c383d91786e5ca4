// Package page writes a report as one HTML file, which needs no network and no scripts, and prints on A4.
package page

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strconv"
	"sync"

	"github.com/starline-lab/starline/core"
)

// A Page is the content of a report. All its texts are plain.
type Page struct {
	Title, Decision string
	NotModelled     []string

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
	Ceiling, Target float64
}

// An Entry is a line of a summary. Without a label it continues the one before.
type Entry struct{ Label, Text string }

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

// A Point is the throughput of a total of slots.
type Point struct{ Slots, Throughput float64 }

//go:embed page.html
var source string

var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"percent": percent,
		"n":       func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
	}).Parse(source))
})

// Write writes the page.
func (p *Page) Write(w io.Writer) error { return layout().Execute(w, p) }

// BarOf returns an improvement's gain as a percentage of the best one's.
func (p *Page) BarOf(row Improvement) float64 { return 100 * row.Gain / p.Improvements[0].Gain }

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }
