package page

import (
	"slices"

	"github.com/starline-lab/starline/starlib/internal/render"
)

// An Activity is a way in which machines spend their time.
type Activity struct {
	Class, Name, Meaning string
	Shares               []float64 // by station
}

// Activities lists them in the order of the table's columns.
type Activities []Activity

// Activities returns those of the proposal: waiting and resting only if some station does.
func (p *Page) Activities() Activities {
	e := p.Proposed
	activities := Activities{
		{"busy", "working", "", e.Busy},
		{"down", "down", "", e.Down},
		{"blocked", "blocked", "it has no room for a finished part", e.Blocked},
		{"starved", "starved", "it has no part", e.Starved},
	}
	for _, a := range []Activity{{"waiting", "waiting", "for a crew", e.Waiting}, {"resting", "resting", "in a break", e.Resting}} {
		if slices.ContainsFunc(a.Shares, func(share float64) bool { return share > 0 }) {
			activities = append(activities, a)
		}
	}
	return activities
}

// Separator returns what comes before activity n in a sentence that lists them.
func (activities Activities) Separator(n int) string {
	switch n {
	case 0:
		return ""
	case len(activities) - 1:
		return " or"
	}
	return ","
}

// A Segment is a part of a bar that is 100 long.
type Segment struct {
	Class       string
	From, Share float64
}

// Length returns that of the segment.
func (s Segment) Length() float64 { return 100 * s.Share }

// Of returns how station i spends its time.
func (activities Activities) Of(i int) (segments []Segment) {
	from := 0.0
	for _, a := range activities {
		segments = append(segments, Segment{a.Class, from, a.Shares[i]})
		from += 100 * a.Shares[i]
	}
	return segments
}

// A Crew is a row of the table of crews.
type Crew struct {
	Name       string
	Members    int
	Busy       *Segment // nil if it was not measured
	Bottleneck bool
}

// Crews returns those of the line.
func (p *Page) Crews() (crews []Crew) {
	for c, crew := range p.Line.Crews() {
		row := Crew{Name: render.Printable(crew.Name), Members: crew.Members, Bottleneck: c == p.Line.BottleneckCrew()}
		if c < len(p.Proposed.Crews) {
			row.Busy = &Segment{Class: "busy", Share: p.Proposed.Crews[c]}
		}
		crews = append(crews, row)
	}
	return crews
}
