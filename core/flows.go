package core

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/balance"
)

// A network's flows in the long run, and what follows from them.

// balance returns the flows through a network in the long run. If shaken, no two chances are alike by coincidence.
func (l *Line) balance(shaken bool) *balance.Flows {
	shakes := 0.0
	shake := func(chance float64) float64 {
		if shakes++; !shaken {
			return chance
		}
		return chance * (1 + 1e-3*math.Sin(shakes*shakes))
	}
	stations := make([]balance.Station, l.Len())
	for i, s := range l.stations {
		good, total, shares := 1-min(shake(s.Scrap), (1+s.Scrap)/2), 0.0, make([]float64, len(l.outputs[i]))
		for n, link := range l.outputs[i] {
			if shares[n] = 1; s.Gives.Rule == ByChance {
				shares[n] = shake(link.Share)
				total += shares[n]
			}
		}
		if stations[i].Chooses = s.Gives.Rule == ByRoom; total == 0 {
			total = 1
		}
		for n, link := range l.outputs[i] {
			stations[i].Gives = append(stations[i].Gives, balance.Link{Buffer: link.Buffer, Parts: good * float64(link.Count) * (shares[n] / total)})
		}
		for _, link := range l.inputs[i] {
			stations[i].Takes = append(stations[i].Takes, balance.Link{Buffer: link.Buffer, Parts: float64(link.Count)})
		}
	}
	return balance.Solve(stations, len(l.places))
}

// shareWork bounds the throughput by each station together with those that could work in its place.
func (l *Line) shareWork(flows *balance.Flows, intakes []float64) {
	after := make([][]bool, l.Len())
	leadsTo := func(i, j int) bool {
		if after[i] == nil {
			after[i] = l.reach([]int{i}, func(i int, visit func(int)) { l.eachTaker(i, false, visit) })
		}
		return after[i][j]
	}
	most := func(stations []int) float64 {
		var limits []balance.Limit
		for _, i := range stations {
			limits = append(limits, balance.Limit{Work: map[int]float64{i: 1}, Most: intakes[i]})
		}
		return flows.Most(limits...)
	}
	greatest, groups := 0.0, make([][]int, l.Len())
	for i := range l.stations {
		group := slices.DeleteFunc(flows.Partners(i), func(j int) bool { return j != i && (leadsTo(i, j) || leadsTo(j, i)) })
		if group[0] < i && slices.Equal(group, groups[group[0]]) {
			l.capacities[i] = l.capacities[group[0]]
			continue
		}
		if groups[i], l.capacities[i] = group, most(group); !math.IsInf(l.capacities[i], 1) {
			greatest = max(greatest, l.capacities[i])
		}
	}
	if greatest == 0 { // every station has a way round it
		all := make([]int, l.Len())
		for i := range all {
			all[i] = i
		}
		greatest = min(most(all), maxMagnitude)
	}
	for i := range l.capacities {
		if l.yields[i] = l.capacities[i] / intakes[i]; l.capacities[i] > greatest { // it never holds the line back
			l.capacities[i], l.yields[i] = greatest, max(greatest/intakes[i], 1)
		}
	}
}

// findStandstill notes an assembly whose inputs must come to differ by more than any buffer holds.
func (l *Line) findStandstill(flows *balance.Flows) error {
	if flows.Unbalanced < 0 && l.assembles {
		flows = l.balance(true)
	}
	if flows.Unbalanced < 0 {
		return nil
	}
	// Of the assemblies after the place where the counts first disagree, blame one whose inputs have a common origin.
	for i, reached := range l.Downstream(flows.Unbalanced) {
		var names []string
		origins, shared := make([]bool, l.Len()), false
		for _, link := range l.inputs[i] {
			if !reached || len(l.inputs[i]) == 1 {
				break
			}
			names = append(names, fmt.Sprintf("%q", l.names[link.Buffer]))
			for j, upstream := range l.Upstream(l.places[link.Buffer].Givers...) {
				shared, origins[j] = shared || upstream && origins[j], origins[j] || upstream
			}
		}
		if shared {
			l.standstill = fmt.Sprintf("%q comes to wait for parts from one of %s, while another is full and its station waits for room. Scrap, chance or the counts make their numbers differ without end",
				labelsOf(l.stations)[i], strings.Join(names, " and "))
			return nil
		}
	}
	if i := slices.IndexFunc(l.outputs, func(links []Link) bool {
		return slices.ContainsFunc(links, func(link Link) bool { return link.Returns })
	}); i >= 0 && !l.assembles {
		return l.stations[i].faultf("gives", i, "the pieces that it returns multiply faster than they leave")
	}
	l.standstill = fmt.Sprintf("%q comes to wait for good, since the parts around it cannot come in the numbers that are taken", labelsOf(l.stations)[flows.Unbalanced])
	return nil
}

// Standstill returns a [*StandstillError] if the line must come to one, whatever its buffers, and else nil.
func (l *Line) Standstill() error {
	if l.standstill == "" {
		return nil
	}
	return &StandstillError{Waits: l.standstill}
}
