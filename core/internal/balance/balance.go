// Package balance finds the rates at which parts can pass through a network's stations in the
// long run, when as many must leave each buffer as enter it, and the most throughput that limits on them allow.
package balance

import (
	"maps"
	"math"
	"slices"
)

// A Link is the parts that a station takes from a buffer, or gives to it, for each that it works on. A negative buffer is the exit.
type Link struct {
	Buffer int
	Parts  float64
}

// A Station that chooses may send each part by any one of its outputs.
type Station struct {
	Takes, Gives []Link
	Chooses      bool
}

// A form is a linear one in some rates: the stations' own, by their indexes, then those of the choices, and the throughput.
type form map[int]float64

const throughput = math.MaxInt

func (f form) variables() []int { return slices.Sorted(maps.Keys(f)) }

// add adds a multiple of another form, and drops what cancels but for rounding.
func (f form) add(factor float64, other form) {
	for v, weight := range other {
		term := float64(factor * weight)
		if f[v] += term; math.Abs(f[v]) <= 1e-11*math.Abs(term) {
			delete(f, v)
		}
	}
}

// Flows give every rate in terms of the throughput and of the rates that are free to choose.
type Flows struct {
	rates    []form
	stations int
	users    map[int][]int // by free rate: the rates that depend on it

	// Unbalanced is a station near which parts must pile up without end, or -1. The rates ignore that.
	Unbalanced int
}

// Solve eliminates from the exit backwards, so that a choice stays within the stretch that it concerns.
func Solve(stations []Station, buffers int) *Flows {
	type equation struct {
		form
		station int
	}
	sums, count := make([]equation, buffers+1), len(stations)
	for b := range sums {
		sums[b].form = form{}
	}
	var equations []equation
	owners := map[int]int{}
	for i, s := range stations {
		choice := equation{form{i: -1}, i}
		for _, link := range s.Gives {
			v, b := i, link.Buffer
			if s.Chooses {
				v, owners[count], choice.form[count], count = count, i, 1, count+1
			}
			if b < 0 {
				b = buffers
			}
			sums[b].add(link.Parts, form{v: 1})
			sums[b].station = i
		}
		for _, link := range s.Takes {
			sums[link.Buffer].add(-link.Parts, form{i: 1})
		}
		if s.Chooses {
			equations = append(equations, choice)
		}
	}
	order := func(v int) int { // of a rate along the line
		if owner, isChoice := owners[v]; isChoice {
			return owner
		}
		return v
	}
	sums[buffers].form[throughput], sums[buffers].station = -1, len(stations)
	equations = append(equations, sums...)
	slices.SortStableFunc(equations, func(a, b equation) int { return a.station - b.station })

	f := &Flows{rates: make([]form, count), stations: len(stations), users: map[int][]int{}, Unbalanced: -1}
	for _, e := range slices.Backward(equations) {
		rest := f.resolve(e.form)
		if len(rest) == 0 {
			continue
		}
		pivot := slices.MinFunc(rest.variables(), func(a, b int) int { return order(a) - order(b) })
		if len(rest) == 1 && pivot == throughput {
			f.Unbalanced = min(e.station, len(stations)-1)
			continue
		}
		weight := rest[pivot]
		delete(rest, pivot)
		f.rates[pivot] = form{}
		f.rates[pivot].add(-1/weight, rest)
	}
	for v := range f.rates {
		f.rates[v] = f.resolve(form{v: 1})
		positive := len(f.rates[v]) == 0 // a station that a share of 0 leaves idle
		for _, free := range f.rates[v].variables() {
			if positive = positive || f.rates[v][free] > 0; free != throughput {
				f.users[free] = append(f.users[free], v)
			}
		}
		if !positive {
			f.Unbalanced, f.rates[v] = order(v), form{throughput: 1}
		}
	}
	return f
}

// resolve returns a form in the rates that are still free. One that is free stands for itself, or has no form yet.
func (f *Flows) resolve(given form) form {
	resolved := form{}
	for _, v := range given.variables() {
		if v == throughput || f.rates[v] == nil || f.rates[v][v] == 1 {
			resolved.add(given[v], form{v: 1})
		} else {
			f.rates[v] = f.resolve(f.rates[v])
			resolved.add(given[v], f.rates[v])
		}
	}
	return resolved
}

// Partners returns station i and those whose rates depend on a choice that its own does, or on one that is tied to that.
func (f *Flows) Partners(i int) []int {
	_, rates := f.closure([]int{i})
	return slices.DeleteFunc(rates, func(v int) bool { return v >= f.stations })
}

// closure returns the free rates that some depend on, with those that are tied to them, and all that depend on any.
func (f *Flows) closure(from []int) (free, rates []int) {
	isFree, isRate := map[int]bool{}, map[int]bool{}
	for open := slices.Clone(from); len(open) > 0; open = open[1:] {
		if isRate[open[0]] {
			continue
		}
		isRate[open[0]] = true
		for v := range f.rates[open[0]] {
			if v != throughput && !isFree[v] {
				isFree[v], open = true, append(open, f.users[v]...)
			}
		}
	}
	return slices.Sorted(maps.Keys(isFree)), slices.Sorted(maps.Keys(isRate))
}

// A Limit bounds the stations' rates, each times its work.
type Limit struct {
	Work map[int]float64
	Most float64
}

// Most returns the greatest throughput within the limits, or infinity if it finds no bound.
func (f *Flows) Most(limits ...Limit) float64 {
	var rows []form // each at most its bound
	var bounds []float64
	var limited []int
	for _, limit := range limits {
		row := form{}
		for _, i := range form(limit.Work).variables() {
			row.add(limit.Work[i], f.rates[i])
			limited = append(limited, i)
		}
		rows, bounds = append(rows, row), append(bounds, limit.Most)
	}
	free, rates := f.closure(limited)
	if len(free) == 0 {
		most := math.Inf(1)
		for n, row := range rows {
			most = min(most, bounds[n]/row[throughput])
		}
		return most
	}
	for _, v := range rates { // none is negative
		if row := (form{}); len(f.rates[v]) > 1 {
			row.add(-1, f.rates[v])
			rows, bounds = append(rows, row), append(bounds, 0)
		}
	}
	return maximise(rows, bounds, append(free, throughput))
}
