package core

import (
	"cmp"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/spell"
)

// Limits on a line's people and products.
const (
	MaxCrews    = 100
	MaxMembers  = 10_000
	MaxProducts = 100
	MaxSequence = 100_000
)

// A Crew is people who serve several stations. They serve first who asked first; at one instant, the station listed later.
type Crew struct {
	Name    string
	Members int
}

// A Product is one of a mix, with its share of the parts.
type Product struct {
	Name  string
	Share float64
}

// A Mix says which product each source starts next. The zero value is a single product.
type Mix struct {
	// Sequence, unless nil, repeats, and sets Products. Otherwise those come by chance.
	Sequence []string
	Products []Product
}

// A ProductTime is a station's cycle for one product: Work or, if that is zero, Time with the station's CV.
type ProductTime struct {
	Product string
	Time    float64
	Work    Distribution
}

// Crews returns a copy of the crews.
func (l *Line) Crews() []Crew { return slices.Clone(l.crews) }

// CrewIndex returns that of the crew with a name, or -1.
func (l *Line) CrewIndex(name string) int {
	return slices.IndexFunc(l.crews, func(c Crew) bool { return c.Name == name })
}

// Mix returns a copy of the mix.
func (l *Line) Mix() Mix { return Mix{slices.Clone(l.mix.Sequence), slices.Clone(l.mix.Products)} }

// Index returns that of a product, or -1.
func (m Mix) Index(name string) int {
	return slices.IndexFunc(m.Products, func(p Product) bool { return p.Name == name })
}

func (m Mix) completed() (Mix, error) {
	if m.Sequence == nil && m.Products == nil {
		return m, nil
	} else if len(m.Sequence) > MaxSequence {
		return m, ParamErrorf("mix", "got a sequence of %d parts, but the limit is 100,000", len(m.Sequence))
	}
	m.Sequence, m.Products = slices.Clone(m.Sequence), slices.Clone(m.Products)
	if m.Sequence != nil {
		m.Products = nil
		for _, name := range m.Sequence {
			if n := m.Index(name); n >= 0 {
				m.Products[n].Share++
			} else if m.Products = append(m.Products, Product{name, 1}); len(m.Products) > MaxProducts {
				break
			}
		}
		for n := range m.Products {
			m.Products[n].Share /= float64(len(m.Sequence))
		}
	}
	if len(m.Products) == 0 || len(m.Products) > MaxProducts {
		return m, ParamErrorf("mix", "want 1 to %d products", MaxProducts)
	}
	total := 0.0
	for n, p := range m.Products {
		if total += p.Share; p.Name == "" || m.Index(p.Name) < n {
			return m, ParamErrorf("mix", "each product needs a name of its own, got %q", p.Name)
		} else if !(p.Share >= 0 && p.Share <= 1) {
			return m, ParamErrorf("mix", "got the share %g for %q, want a chance from 0 to 1", p.Share, p.Name)
		}
	}
	if math.Abs(total-1) > 1e-6 {
		return m, ParamErrorf("mix", "its shares add up to %.7g, not to 1", total)
	}
	return m, nil
}

// Switches returns the share of a source's parts that follow one of another product.
func (l *Line) Switches() float64 { return l.switches }

func (m Mix) countSwitches() (share float64) {
	for n, name := range m.Sequence {
		if name != m.Sequence[(n+1)%len(m.Sequence)] {
			share += 1 / float64(len(m.Sequence))
		}
	}
	for n := 0; n < len(m.Products) && m.Sequence == nil; n++ {
		share += m.Products[n].Share * (1 - m.Products[n].Share)
	}
	return share
}

// averaged returns s, which has the given index, with its mean time over the mix.
func (m Mix) averaged(s Station, index int) (Station, error) {
	times := s.Products.Items()
	if times == nil {
		return s, nil
	} else if m.Products == nil {
		return s, s.faultf("times", index, "it has a time for %q, but the line has no mix", times[0].Product)
	}
	var names []string
	for n, t := range times {
		if !t.Work.IsZero() {
			times[n].Time = t.Work.Mean()
		}
		if !usable(times[n].Time) || slices.Contains(names, t.Product) {
			return s, s.faultf("times", index, "got %g for %q, want one positive, finite time", t.Time, t.Product)
		}
		names = append(names, t.Product)
	}
	s.Rate, s.Time, s.Work, s.Products = 0, 0, Distribution{}, ListOf(times...)
	var mixed []string
	for _, p := range m.Products {
		mixed = append(mixed, p.Name)
	}
	for _, name := range names {
		if m.Index(name) < 0 {
			return s, s.faultf("times", index, "it has a time for %q, but the mix has no such product%s", name, spell.Suggest(name, mixed))
		}
	}
	for _, p := range m.Products {
		n := slices.Index(names, p.Name)
		if n < 0 {
			return s, s.faultf("times", index, "it has no time for the product %q", p.Name)
		}
		s.Time += float64(p.Share * times[n].Time)
	}
	return s, nil
}

// checkPeople requires that the crews and the mix are there which the stations need.
func (l *Line) checkPeople() error {
	var names []string
	for _, c := range l.crews {
		if c.Name == "" || slices.Contains(names, c.Name) {
			return ParamErrorf("crews", "each crew needs a name of its own, got %q", c.Name)
		} else if c.Members < 1 || c.Members > MaxMembers {
			return ParamErrorf("crews", "%q: got %d members, want 1 to 10,000", c.Name, c.Members)
		} else if names = append(names, c.Name); len(names) > MaxCrews {
			return ParamErrorf("crews", "got %d, but the limit is %d", len(l.crews), MaxCrews)
		}
	}
	for i, s := range l.stations {
		unknown := func(param, crew string) error {
			if crew == "" || l.CrewIndex(crew) >= 0 {
				return nil
			}
			return s.faultf(param, i, "there is no crew %q%s", crew, cmp.Or(spell.Suggest(crew, names), `; give the line crews={"`+crew+`": 1}`))
		}
		err := unknown("operators", s.Operators)
		for _, stop := range s.Stops.List() {
			if err = cmp.Or(err, unknown("stops", stop.Crew)); stop.Switch && l.mix.Products == nil {
				return s.faultf("stops", i, "it has a changeover between products, but the line has no mix")
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
