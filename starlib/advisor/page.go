package advisor

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/page"
)

// page returns the report for a manager.
func (r *report) page() *page.Page {
	const mostImprovements = 12
	line, proposed := r.proposedLine(), r.advice.Proposed
	factor, period := r.perPeriod()
	grid, particulars := r.stations()
	p := &page.Page{
		Title: "Buffer proposal for " + filepath.Base(r.Path), Decision: r.action(), Riders: r.riders(),
		Outcome: slices.Concat(r.outcome(), r.whatIfs()), Bottlenecks: r.bottlenecks(),
		Notes: slices.Concat(r.reading(), r.method()), Table: page.Table{Header: grid.Header, Rows: grid.Rows, Notes: particulars},
		Line: line, Proposed: proposed, Shares: r.ranking.Bottlenecks, Period: period, Target: factor * r.target,
	}
	for _, text := range r.file.NotModelled {
		if brief := withoutOptions(text); brief != text {
			p.Options = append(p.Options, text)
		}
		p.NotModelled = append(p.NotModelled, withoutOptions(text))
	}
	for _, e := range p.Outcome {
		if e.Option != "" {
			p.Options = append(p.Options, e.Option)
		}
	}
	if r.changes() {
		p.Range = &page.Range{Low: r.doubt.Gain.Low, High: r.doubt.Gain.High, Gain: r.advice.Gain}
	}
	for i := range line.Len() {
		p.Names = append(p.Names, r.station(i))
	}
	for _, row := range r.worthwhile(mostImprovements) {
		p.Improvements = append(p.Improvements, page.Improvement{Change: r.change(row), Gain: row.Gain, Figure: improvement(row)})
	}
	point := func(e *core.Evaluation) page.Point {
		return page.Point{At: float64(core.Slots(e.Buffers)), Throughput: factor * e.Throughput}
	}
	for _, e := range r.curve {
		p.Curve = append(p.Curve, point(e))
	}
	p.Proposal, p.Ceiling = point(proposed), factor*line.Capacity()
	if line.Buffers() != nil {
		p.Today = new(point(r.advice.Baseline))
	}
	if r.buys() {
		p.Title = "What to buy for " + filepath.Base(r.Path)
		r.showSteps(p)
	}
	return p
}

var clauseEnd = regexp.MustCompile(`[.:;] `)

// withoutOptions returns a remark up to the clause that says what to type.
func withoutOptions(text string) string {
	before, _, found := strings.Cut(text, " --")
	if ends := clauseEnd.FindAllStringIndex(before, -1); found && ends != nil {
		return before[:ends[len(ends)-1][0]]
	}
	return text
}
