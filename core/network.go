package core

import (
	"fmt"
	"slices"

	"github.com/starline-lab/starline/core/spell"
)

// Exit stands for a buffer in the [Link] by which good parts leave the line.
const Exit = -1

// A Link joins a station to a buffer.
type Link struct {
	Buffer int
	Count  int     // the parts that it takes, or the pieces that it gives, for each of its own
	Share  float64 // the chance that a piece takes this output, if that does not depend on the room

	// Returns means that a part can come back this way. It then enters even a full buffer.
	Returns bool
}

// A Buffer is where parts wait between stations.
type Buffer struct {
	Givers, Takers []int // in the order of the stations
	Transit        float64
}

// A network is how a line's stations and buffers are joined. A series and an assembly are cases of it.
type network struct {
	inputs, outputs [][]Link // by station
	places          []Buffer
	names           []string // nil unless stations name buffers

	tree, assembles bool
}

// NumBuffers returns the length of an allocation. Buffers are in the order in which stations first give to them.
func (l *Line) NumBuffers() int { return len(l.places) }

// Buffer returns buffer b. The caller must not change its slices.
func (l *Line) Buffer(b int) Buffer { return l.places[b] }

// Inputs returns what station i takes; nothing for a source. The caller must not change it.
func (l *Line) Inputs(i int) []Link { return l.inputs[i] }

// Outputs returns where station i gives. The caller must not change it.
func (l *Line) Outputs(i int) []Link { return l.outputs[i] }

// IsTree reports whether the line is a series, or branches that join towards the last station:
// buffer i then gets all the parts of station i, whole, and one later station takes them one by one.
func (l *Line) IsTree() bool { return l.tree }

// Assembles reports whether some station takes from several buffers.
func (l *Line) Assembles() bool { return l.assembles }

// BufferNames returns the buffers' names. Unless stations give them, they follow from the stations' own.
func (l *Line) BufferNames() []string {
	if l.names != nil {
		return slices.Clone(l.names)
	}
	labels, names := labelsOf(l.stations), make([]string, len(l.places))
	for b, buffer := range l.places {
		if names[b] = labels[buffer.Takers[0]]; len(l.inputs[buffer.Takers[0]]) > 1 {
			names[b] = labels[b] + " → " + names[b]
		}
	}
	return names
}

// NamesBuffers reports whether some station has Takes or Gives other than the default.
func (l *Line) NamesBuffers() bool { return l.names != nil }

// Next returns the first station that gets station i's parts, or Len() if they leave.
func (l *Line) Next(i int) int {
	if b := l.outputs[i][0].Buffer; b != Exit {
		return l.places[b].Takers[0]
	}
	return l.Len()
}

// Feeders returns, for each station, those whose parts it gets.
func (l *Line) Feeders() [][]int {
	feeders := make([][]int, l.Len())
	for i, inputs := range l.inputs {
		for _, link := range inputs {
			feeders[i] = append(feeders[i], l.places[link.Buffer].Givers...)
		}
		slices.Sort(feeders[i])
		feeders[i] = slices.Compact(feeders[i])
	}
	return feeders
}

// MainPath returns the stations that the parts of the first can reach, and so pallets pass.
func (l *Line) MainPath() (path []int) {
	for i, reached := range l.Downstream(0) {
		if reached {
			path = append(path, i)
		}
	}
	return path
}

// Downstream marks the given stations, and all that their parts can reach.
func (l *Line) Downstream(stations ...int) []bool {
	return l.reach(stations, func(i int, visit func(int)) { l.eachTaker(i, true, visit) })
}

// Upstream marks the given stations, and all whose parts can reach them.
func (l *Line) Upstream(stations ...int) []bool {
	return l.reach(stations, func(i int, visit func(int)) {
		for _, link := range l.inputs[i] {
			for _, giver := range l.places[link.Buffer].Givers {
				visit(giver)
			}
		}
	})
}

func (n *network) eachTaker(i int, alsoReturning bool, visit func(int)) {
	for _, link := range n.outputs[i] {
		if link.Buffer != Exit && (alsoReturning || !link.Returns) {
			for _, taker := range n.places[link.Buffer].Takers {
				visit(taker)
			}
		}
	}
}

func (n *network) reach(from []int, neighbours func(i int, visit func(int))) []bool {
	reached := make([]bool, len(n.inputs))
	var open []int
	visit := func(i int) {
		if !reached[i] {
			reached[i], open = true, append(open, i)
		}
	}
	for _, i := range from {
		visit(i)
	}
	for len(open) > 0 {
		i := open[len(open)-1]
		open = open[:len(open)-1]
		neighbours(i, visit)
	}
	return reached
}

// labelsOf returns a name for each station that no other has.
func labelsOf(stations []Station) []string {
	uses, labels := map[string]int{}, make([]string, len(stations))
	for _, s := range stations {
		uses[s.Name]++
	}
	for i, s := range stations {
		if labels[i] = s.Name; s.Name == "" {
			labels[i] = fmt.Sprint("station ", i)
		} else if uses[s.Name] > 1 {
			labels[i] = fmt.Sprintf("%s (%d)", s.Name, i)
		}
	}
	return labels
}

// link joins the stations.
func (l *Line) link() (err error) {
	l.inputs, l.outputs = make([][]Link, l.Len()), make([][]Link, l.Len())
	if l.Has(Station.namesBuffers) {
		err = l.linkByNames()
	} else {
		err = l.linkByFeeds()
	}
	if err != nil {
		return err
	}
	l.assembles = slices.ContainsFunc(l.inputs, func(links []Link) bool { return len(links) > 1 })
	l.tree = len(l.places) == l.Len()-1
	for i := 0; i < l.Len() && l.tree; i++ {
		out := l.outputs[i]
		l.tree = len(out) == 1 && out[0].Count == 1 && !slices.ContainsFunc(l.inputs[i], func(in Link) bool { return in.Count > 1 }) &&
			(i == len(l.places) && out[0].Buffer == Exit || out[0].Buffer == i && len(l.places[i].Takers) == 1 && l.Next(i) > i)
	}
	return nil
}

func (l *Line) linkByFeeds() error {
	last := l.Len() - 1
	l.places = make([]Buffer, last)
	links, indexes := make([]Link, 2*l.Len()), make([]int, l.Len())
	for i := range l.stations {
		s := &l.stations[i]
		switch indexes[i] = i; {
		case i == last && s.Feeds != 0:
			return s.faultf("feeds", i, "it is the last, so it feeds no other; want None")
		case s.Feeds != 0 && (s.Feeds <= i || s.Feeds > last):
			return s.faultf("feeds", i, "got %d, want a later station, %d to %d", s.Feeds, i+1, last)
		case s.Feeds == i+1:
			s.Feeds = 0
		}
		links[2*i], links[2*i+1] = Link{Buffer: i, Count: max(s.Pieces, 1), Share: 1}, Link{Buffer: i, Count: 1}
		if l.outputs[i] = links[2*i : 2*i+1 : 2*i+1]; i == last {
			l.outputs[i][0].Buffer = Exit
			break
		}
		next := max(s.Feeds, i+1)
		if l.inputs[next] == nil {
			l.inputs[next] = links[2*i+1 : 2*i+2 : 2*i+2]
		} else {
			l.inputs[next] = append(l.inputs[next], links[2*i+1])
		}
		l.places[i] = Buffer{Givers: indexes[i : i+1 : i+1], Takers: indexes[next : next+1 : next+1]}
	}
	return nil
}

func (l *Line) linkByNames() error {
	if l.Len() > MaxRoutedStations {
		return ParamErrorf("gives", "a line with takes or gives has at most 2,000 stations, got %d", l.Len())
	}
	labels, indexes := append(labelsOf(l.stations), ""), map[string]int{"": Exit}
	for i := range l.stations {
		s := &l.stations[i]
		if s.Feeds != 0 && s.Feeds != i+1 {
			return s.faultf("feeds", i, "the line has takes or gives, so say this with those too")
		}
		route := s.Gives
		if s.Feeds = 0; route == (Route{}) || route == To(labels[i+1]) {
			route, s.Gives = To(labels[i+1]), Route{}
		}
		if s.Takes == ListOf(Input{labels[i], 1}) {
			s.Takes = List[Input]{}
		}
		for _, out := range route.Outputs.Items() {
			b, known := indexes[out.Buffer]
			if !known {
				b, indexes[out.Buffer] = len(l.places), len(l.places)
				l.places, l.names = append(l.places, Buffer{}), append(l.names, out.Buffer)
			}
			if l.outputs[i] = append(l.outputs[i], Link{Buffer: b, Count: max(out.Pieces, s.Pieces, 1), Share: out.Share}); b != Exit {
				l.places[b].Givers = append(l.places[b].Givers, i)
			}
			if route.Rule == ToEach {
				l.outputs[i][len(l.outputs[i])-1].Share = 1
			}
		}
	}
	if !l.Has(Station.namesBuffers) { // all was as by default
		l.network = network{inputs: l.inputs, outputs: make([][]Link, l.Len())}
		return l.linkByFeeds()
	}
	var wanted []string // by stations that find no such buffer
	var unfed error
	for i, s := range l.stations {
		inputs := s.Takes.Items()
		if inputs == nil {
			inputs = []Input{{labels[i], 1}}
		}
		for _, in := range inputs {
			if b, given := indexes[in.Buffer]; given {
				l.inputs[i], l.places[b].Takers = append(l.inputs[i], Link{Buffer: b, Count: in.Count}), append(l.places[b].Takers, i)
			} else if wanted = append(wanted, in.Buffer); !s.Takes.IsZero() && unfed == nil {
				unfed = s.faultf("takes", i, "no part reaches it, since no station gives to %q%s", in.Buffer, spell.Suggest(in.Buffer, l.names))
			}
		}
	}
	for b, buffer := range l.places {
		if giver := buffer.Givers[0]; buffer.Takers == nil {
			hint := spell.Suggest(l.names[b], slices.Concat(wanted, l.names))
			if l.stations[giver].Gives == (Route{}) {
				hint = ", which is named after the next station; say where its parts go, or gives=None if they leave"
			}
			return l.stations[giver].faultf("gives", giver, "no station takes from %q%s", l.names[b], hint)
		}
	}
	if unfed != nil {
		return unfed
	}
	if l.names == nil { // there is no buffer at all
		l.names = []string{}
	}
	l.markReturns()
	return l.checkPassable()
}

func (l *Line) markReturns() {
	for i, outputs := range l.outputs {
		for n, link := range outputs {
			if link.Buffer != Exit && l.places[link.Buffer].Takers[0] <= i {
				outputs[n].Returns = l.Downstream(l.places[link.Buffer].Takers...)[i]
			}
		}
	}
}

// checkPassable requires that every station gets parts, and that those can leave. An output with a share of 0 is no way out.
func (l *Line) checkPassable() error {
	var sources, exits []int
	lacking, filled := make([]int, l.Len()), make([]bool, len(l.places))
	used := func(i int, link Link) bool { return link.Share > 0 || l.stations[i].Gives.Rule == ByRoom }
	for i := range l.stations {
		if lacking[i] = len(l.inputs[i]); lacking[i] == 0 {
			sources = append(sources, i)
		}
		if slices.ContainsFunc(l.outputs[i], func(link Link) bool { return link.Buffer == Exit && used(i, link) }) {
			exits = append(exits, i)
		}
	}
	if exits == nil {
		return ParamErrorf("gives", "no part can leave the plant; some station needs gives=None")
	}
	reached := l.reach(sources, func(i int, visit func(int)) {
		for _, link := range l.outputs[i] {
			if link.Buffer != Exit && !filled[link.Buffer] {
				filled[link.Buffer] = true
				for _, taker := range l.places[link.Buffer].Takers {
					if lacking[taker]--; lacking[taker] == 0 {
						visit(taker)
					}
				}
			}
		}
	})
	if i := slices.Index(reached, false); i >= 0 {
		empty := l.inputs[i][slices.IndexFunc(l.inputs[i], func(link Link) bool { return !filled[link.Buffer] })]
		return l.stations[i].faultf("takes", i, "no part reaches it, since none comes from a source to %q. A source is a station whose buffer nothing gives to", l.names[empty.Buffer])
	}
	leaves := l.reach(exits, func(i int, visit func(int)) {
		for _, in := range l.inputs[i] {
			for _, giver := range l.places[in.Buffer].Givers {
				if slices.ContainsFunc(l.outputs[giver], func(out Link) bool { return out.Buffer == in.Buffer && used(giver, out) }) {
					visit(giver)
				}
			}
		}
	})
	if i := slices.Index(leaves, false); i >= 0 {
		return l.stations[i].faultf("gives", i, "its parts can never leave the plant; some station on their way needs gives=None")
	}
	return nil
}
