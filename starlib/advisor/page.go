package advisor

import (
	"path/filepath"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/page"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// page returns the report for a manager.
func (r *report) page() *page.Page {
	const mostImprovements = 12
	line, proposed := r.file.Line, r.advice.Proposed
	factor, period := r.perPeriod()
	grid, particulars := r.stations()
	p := &page.Page{
		Title: "Buffer proposal for " + filepath.Base(r.Path), Decision: r.decision(), NotModelled: r.file.NotModelled,
		Outcome: slices.Concat(r.outcome(), r.whatIfs(), r.bestImprovements()), Bottlenecks: r.bottlenecks(),
		Notes: slices.Concat(r.reading(), r.method()), Table: page.Table{Header: grid.Header, Rows: grid.Rows, Notes: particulars},
		Line: line, Proposed: proposed, Shares: r.ranking.Bottlenecks, Period: period, Target: factor * r.target,
	}
	for i := range line.Len() {
		p.Names = append(p.Names, r.station(i))
	}
	for _, row := range r.worthwhile(mostImprovements) {
		p.Improvements = append(p.Improvements, page.Improvement{Change: r.change(row), Gain: row.Gain, Figure: render.Gain(row.Gain, row.Error)})
	}
	point := func(e *core.Evaluation) page.Point {
		return page.Point{Slots: float64(core.Slots(e.Buffers)), Throughput: factor * e.Throughput}
	}
	for _, e := range r.curve {
		p.Curve = append(p.Curve, point(e))
	}
	p.Proposal, p.Ceiling = point(proposed), factor*line.Capacity()
	if line.Buffers() != nil {
		p.Today = new(point(r.advice.Baseline))
	}
	return p
}
