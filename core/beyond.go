package core

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/mention"
)

// Beyond names something of the line that only the event simulator holds, or is "". The others take a tree of
// stations with the properties that are listed below, so they refuse a new one until it is added there.
func (l *Line) Beyond() string { return l.beyond }

func (l *Line) findBeyond() string {
	for i, s := range l.stations {
		rest := s
		rest.Name, rest.Rate, rest.Time, rest.Machines, rest.CV, rest.MTBF, rest.MTTR = "", 0, 0, 0, 0, 0, 0
		rest.Work, rest.Repair, rest.Stops, rest.Feeds, rest.Scrap, rest.Batch, rest.Transit = Distribution{}, Distribution{}, Stops{}, 0, 0, 0, 0
		rest.Takes, rest.Gives = List[Input]{}, Route{} // which are judged by the network that they make
		has := keywordOf(rest)
		for _, stop := range s.Stops.List() {
			if stop.Time, stop.MTBF, stop.Parts = (Distribution{}), 0, 0; has == "" && stop != (Stop{}) {
				has = "a stop with " + keywordOf(stop)
			}
		}
		if has = cmp.Or(has, l.branching(i)); has != "" {
			return fmt.Sprintf("%v has %s", mention.Station{Index: i, Name: s.Name}, has)
		}
	}
	switch {
	case !l.tree:
		return "its gives do not lead from each station to a later one, and out of the last"
	case l.mix.Products != nil:
		return "it has a mix"
	case l.crews != nil:
		return "it has crews"
	}
	return ""
}

// keywordOf returns that of a struct's first field that is not zero, or "".
func keywordOf[T Station | Stop](value T) string {
	if value == *new(T) {
		return ""
	}
	for field, v := range reflect.ValueOf(value).Fields() {
		if !v.IsZero() {
			return cmp.Or(field.Tag.Get("keyword"), strings.ToLower(field.Name))
		}
	}
	return ""
}

// branching names what station i's links have that a tree's do not, or is "".
func (l *Line) branching(i int) string {
	shared := func(link Link) bool {
		return link.Buffer != Exit && len(l.places[link.Buffer].Givers)+len(l.places[link.Buffer].Takers) > 2
	}
	switch out := l.outputs[i]; {
	case l.stations[i].Gives.Rule == ToEach:
		return "pieces"
	case len(out) > 1:
		return "a split (gives to several buffers)"
	case slices.ContainsFunc(l.inputs[i], func(link Link) bool { return link.Count > 1 }):
		return "counted inputs (takes several parts from a buffer)"
	case slices.ContainsFunc(l.inputs[i], shared):
		return "a shared buffer (takes from one that has several givers or takers)"
	}
	return ""
}
