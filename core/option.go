package core

import (
	"fmt"
	"math"
	"reflect"
	"slices"
)

// An Option is a change to a line that can be bought.
type Option struct {
	Name string
	Cost float64
	Line *Line // with this change alone

	// Sets names, in any terms, what the option sets. Options that share a name here exclude each other, as do those that change the same thing.
	Sets []string
}

// MaxOptions is the most that a line may be offered.
const MaxOptions = 200

// CheckOptions returns a [*ParamError] that names the first option which does not suit the line.
func (l *Line) CheckOptions(options []Option) error {
	if len(options) > MaxOptions {
		return ParamErrorf("options", "got %d, but the limit is %d", len(options), MaxOptions)
	}
	for n, o := range options {
		fault := ""
		switch {
		case o.Name == "" || slices.ContainsFunc(options[:n], func(other Option) bool { return other.Name == o.Name }):
			fault = "each needs a name of its own"
		case !(o.Cost >= 0) || math.IsInf(o.Cost, 0):
			fault = fmt.Sprintf("got a cost of %g, want a finite amount that is not negative", o.Cost)
		case o.Line == nil || o.Line.Len() != l.Len() || o.Line.NumBuffers() != l.NumBuffers() || o.Line.timeUnit != l.timeUnit,
			l.NamesBuffers() && !slices.Equal(o.Line.BufferNames(), l.BufferNames()):
			fault = "it must leave the line its stations, its buffers and its unit"
		default:
			continue
		}
		return ParamErrorf("options", "%q: %s", o.Name, fault)
	}
	return nil
}

// WithOptions returns the line with some of its checked options. It is an error if they exclude each other.
func (l *Line) WithOptions(options []Option) (*Line, error) {
	old, m := l.spelledOut(), &merger{setters: map[string]string{}}
	spec := l.spelledOut()
	for _, o := range options {
		m.option = o.Name
		for _, thing := range o.Sets {
			m.claim("set " + thing)
		}
		m.lay(&spec, old, o.Line.spelledOut())
	}
	if m.err != nil {
		return nil, m.err
	}
	if slices.Equal(spec.MinBuffers, old.MinBuffers) {
		spec.MinBuffers = l.MinBuffers()
	}
	if slices.Equal(spec.MaxBuffers, old.MaxBuffers) {
		spec.MaxBuffers = l.MaxBuffers()
	}
	if slices.Equal(spec.SlotCosts, old.SlotCosts) {
		spec.SlotCosts = l.SlotCosts()
	}
	return spec.Line()
}

// spelledOut returns the spec with a value for each buffer in all lists but that of its slots.
func (l *Line) spelledOut() Spec {
	spec := l.Spec()
	if spec.Transit = l.Transits(); spec.MinBuffers == nil {
		spec.MinBuffers = make([]int, l.NumBuffers())
	}
	if spec.MaxBuffers == nil {
		spec.MaxBuffers = slices.Repeat([]int{MaxSlots}, l.NumBuffers())
	}
	if spec.SlotCosts == nil {
		spec.SlotCosts = slices.Repeat([]float64{1}, l.NumBuffers())
	}
	return spec
}

// A merger lays the changes of options over a line, and notes the first that meets another.
type merger struct {
	option  string
	setters map[string]string
	err     error
}

func (m *merger) claim(thing string) {
	if other, taken := m.setters[thing]; taken && other != m.option && m.err == nil {
		m.err = ParamErrorf("options", "%q and %q set the same thing", other, m.option)
	}
	m.setters[thing] = m.option
}

func (m *merger) lay(spec *Spec, old, changed Spec) {
	for i := range old.Stations {
		if changed.Stations[i] != old.Stations[i] {
			m.layStation(i, &spec.Stations[i], old.Stations[i], changed.Stations[i])
		}
	}
	for _, crew := range changed.Crews {
		if slices.Contains(old.Crews, crew) {
			continue
		} else if c := slices.IndexFunc(spec.Crews, func(c Crew) bool { return c.Name == crew.Name }); c >= 0 {
			spec.Crews[c] = crew
		} else {
			spec.Crews = append(spec.Crews, crew)
		}
		m.claim("crew " + crew.Name)
	}
	if !reflect.DeepEqual(changed.Mix, old.Mix) {
		m.claim("mix")
		spec.Mix = changed.Mix
	}
	if changed.Pallets != old.Pallets {
		m.claim("pallets")
		spec.Pallets = changed.Pallets
	}
	if old.Buffers != nil && changed.Buffers != nil {
		layEach(m, "slots", spec.Buffers, old.Buffers, changed.Buffers)
	} else if changed.Buffers != nil {
		m.claim("slots")
		spec.Buffers = changed.Buffers
	}
	layEach(m, "least", spec.MinBuffers, old.MinBuffers, changed.MinBuffers)
	layEach(m, "most", spec.MaxBuffers, old.MaxBuffers, changed.MaxBuffers)
	layEach(m, "transit", spec.Transit, old.Transit, changed.Transit)
	layEach(m, "price", spec.SlotCosts, old.SlotCosts, changed.SlotCosts)
}

// layStation goes field by field, so that it holds for any that a station may gain.
func (m *merger) layStation(i int, s *Station, old, changed Station) {
	if !old.Products.IsZero() && changed.Products == old.Products { // these then follow from the mix
		changed.Rate, changed.Time = old.Rate, old.Time
	}
	into, before, after := reflect.ValueOf(s).Elem(), reflect.ValueOf(old), reflect.ValueOf(changed)
	for f := range before.NumField() {
		if !before.Field(f).Equal(after.Field(f)) {
			m.claim(fmt.Sprint("station ", i, f))
			into.Field(f).Set(after.Field(f))
		}
	}
}

func layEach[T comparable](m *merger, what string, into, old, changed []T) {
	for b := range old {
		if changed[b] != old[b] {
			m.claim(fmt.Sprint(what, b))
			into[b] = changed[b]
		}
	}
}
