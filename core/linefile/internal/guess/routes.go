package guess

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core/internal/figure"
)

// sortBySequence puts the rows in the order of their sequence numbers.
func (r *roster) sortBySequence() error {
	c := r.column(sequence)
	if c == nil || len(r.cells(c)) == 0 {
		return nil
	}
	numbers, taken := map[int]float64{}, map[float64]bool{} // by row
	for _, s := range r.stations {
		cell := s.At(c.index)
		if cell.Display == nil {
			cell.Text = strings.TrimLeftFunc(cell.Text, func(c rune) bool { return unicode.IsLetter(c) || strings.ContainsRune(" -#", c) }) // as in OP10
		}
		x, _ := figure.Roughly(cell)
		if math.IsNaN(x) {
			return c.unusable("%s has no number, and the rows were read in their own order", s.Row)
		}
		if taken[x] && !cell.Merged && r.column(task) == nil && len(taken) > 1 {
			r.Doubt("%s has the sequence number of another row, and was read as a further station in series; for parallel machines keep one row, with a column Machines", s.Row)
		}
		numbers[s.Number], taken[x] = x, true
	}
	order := func(a, b station) int { return cmp.Compare(numbers[a.Number], numbers[b.Number]) }
	const leastOrderNumber = 10_000 // of a work order, beyond those of operations
	switch {
	case slices.IsSortedFunc(r.stations, order):
	case c.tier != chosen && slices.Min(slices.Collect(maps.Values(numbers))) >= leastOrderNumber:
		return c.unusable("its numbers seem too large for a sequence, and the rows were read in their own order. To sort them by it, give %s", r.toType(c, sequence))
	default:
		slices.SortStableFunc(r.stations, order)
		r.Convert("the stations are in the order of %s", quote(c.title))
	}
	return nil
}

var listSeparator = regexp.MustCompile(`\s*(?:[,;+&/\n、，]|\s(?:and|und|et|y|e)\s)\s*`)

// A directory finds stations by their names, by another column that tells them apart, or by their number from 1.
type directory map[string]int

const ambiguous = -1

func (r *roster) directory() directory {
	d, numbered := directory{}, false
	for _, c := range slices.Concat([]*column{r.column(name), r.column(sequence), r.column(task)}, r.header.columns) {
		if c == nil || !c.role.isOneOf(name, sequence, task, ignored, unknown) || c.role == unknown && c.index > 0 {
			continue
		}
		entries := directory{}
		for i, s := range r.stations {
			key := figure.Fold(s.Text(c.index))
			if _, taken := entries[key]; taken {
				i = ambiguous
			}
			entries[key], numbered = i, numbered || c.role != name && figure.IsNumber(s.At(c.index))
		}
		maps.Copy(entries, d)
		d = entries
	}
	for i := 0; i < len(r.stations) && !numbered; i++ {
		if _, taken := d[strconv.Itoa(i+1)]; !taken {
			d[strconv.Itoa(i+1)] = i
		}
	}
	return d
}

// find returns the stations that a cell lists.
func (d directory) find(text string) (stations []int, err error) {
	keys := []string{figure.Fold(text)}
	if _, whole := d[keys[0]]; figure.IsNone(text) || !whole && slices.Contains([]string{"0", "start", "end", "exit"}, keys[0]) {
		return nil, nil
	} else if !whole {
		keys = listSeparator.Split(text, -1)
	}
	for _, key := range keys {
		switch i, ok := d[figure.Fold(key)]; {
		case key == "":
		case !ok:
			return nil, fmt.Errorf("no station is called %s", quote(key))
		case i == ambiguous:
			return nil, fmt.Errorf("several stations are called %s", quote(key))
		default:
			stations = append(stations, i)
		}
	}
	return stations, nil
}

// followRoutes finds the station that each one feeds, and puts feeders first.
func (r *roster) followRoutes() error {
	before, after := r.column(predecessor), r.column(successor)
	c := cmp.Or(before, after)
	if c == nil {
		return nil
	}
	d, n := r.directory(), len(r.stations)
	next, fed := slices.Repeat([]int{n}, n), make([]bool, n+1) // n stands for none
	for _, c := range slices.DeleteFunc([]*column{before, after}, func(c *column) bool { return c == nil }) {
		for i, s := range r.stations {
			others, err := d.find(s.Text(c.index))
			if err != nil {
				return c.fault(s.At(c.index), "%v", err)
			}
			for _, other := range others {
				from, to := other, i
				if c == after {
					from, to = i, other
				}
				if next[from] != n && next[from] != to {
					return c.unusable("the flow splits after %s, and the rows were read in series. %s", r.stations[from].Row, toAdd[routeWords])
				}
				next[from], fed[to] = to, true
			}
		}
	}
	for i := range n - 1 { // a blank means the row below, unless that has its feeders
		if next[i] == n && (!fed[i+1] || before == nil) && next[i+1] != i && (next[n-1] == n || !fed[i]) {
			next[i] = i + 1
		}
	}
	order := feedersFirst(next)
	if ends := slices.Index(next, n); len(order) < n || slices.Contains(next[ends+1:], n) {
		return c.unusable("there are loops or several last stations, and the rows were read in series. %s", toAdd[routeWords])
	}
	position, stations := make([]int, n+1), slices.Clone(r.stations)
	for at, i := range order {
		position[i] = at
	}
	for at, i := range order {
		r.stations[at] = stations[i]
		r.stations[at].feeds = position[next[i]]
	}
	return nil
}

// feedersFirst returns the stations in their own order, except that each waits for its feeders. Those in a loop are missing.
func feedersFirst(next []int) (order []int) {
	waiting := make([]int, len(next)+1)
	for _, to := range next {
		waiting[to]++
	}
	for reached := range next {
		for i := reached; i <= reached && waiting[i] == 0; i = next[i] {
			order = append(order, i)
			waiting[next[i]]--
		}
	}
	return order
}
