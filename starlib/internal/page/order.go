package page

import (
	"cmp"
	"math"
	"slices"
)

// untangle orders each layer by the barycentre method of Sugiyama, Tagawa and Toda, and keeps the sweep with the fewest crossings.
func (g layered) untangle() {
	const sweeps = 8
	for _, layer := range g {
		number(layer)
	}
	best, fewest := make(layered, len(g)), math.MaxInt
	for sweep := 0; sweep < sweeps && fewest > 0; sweep++ {
		for i := range g {
			if sweep%2 == 0 {
				sortByNeighbours(g[i], func(n *Node) []*hop { return n.before })
			} else {
				sortByNeighbours(g[len(g)-1-i], func(n *Node) []*hop { return n.after })
			}
		}
		if crossings := g.crossings(); crossings < fewest {
			fewest = crossings
			for i, layer := range g {
				best[i] = append(best[i][:0], layer...)
			}
		}
	}
	copy(g, best)
	for _, layer := range g {
		number(layer)
	}
}

func number(layer []*Node) {
	for i, n := range layer {
		n.position = i
	}
}

// sortByNeighbours sorts a layer by the mean position at the other end of some hops. A node without any keeps its place.
func sortByNeighbours(layer []*Node, hops func(*Node) []*hop) {
	var movable []*Node
	means := make([]float64, len(layer))
	for i, n := range layer {
		for _, h := range hops(n) {
			means[i] += float64(h.other(n).position)
		}
		if count := len(hops(n)); count > 0 {
			means[i] /= float64(count)
			movable = append(movable, n)
		}
	}
	slices.SortStableFunc(movable, func(a, b *Node) int { return cmp.Compare(means[a.position], means[b.position]) })
	for i, n := range layer {
		if len(hops(n)) > 0 {
			layer[i], movable = movable[0], movable[1:]
		}
	}
	number(layer)
}

// crossings counts the pairs of hops that cross.
func (g layered) crossings() (count int) {
	for _, layer := range g {
		var ends []int // of the hops of the nodes so far, sorted
		for _, n := range layer {
			for _, h := range n.after {
				notBeyond, _ := slices.BinarySearch(ends, h.other(n).position+1)
				count += len(ends) - notBeyond
			}
			for _, h := range n.after {
				at, _ := slices.BinarySearch(ends, h.other(n).position+1)
				ends = slices.Insert(ends, at, h.other(n).position)
			}
		}
	}
	return count
}

// assignTracks gives each node a track across the layers, in its layer's order. As in the method of Brandes and Köpf,
// it chains nodes into straight runs that do not cross, and puts each run on the first track that is free.
func (g layered) assignTracks() {
	type run struct {
		nodes []*Node
		under []*run // the runs that it must pass on a later track
		done  bool
	}
	runs := map[*Node]*run{}
	for _, layer := range g {
		taken := -1
		for i, n := range layer {
			r := &run{}
			if leader := n.leader(taken); leader != nil {
				r, taken = runs[leader], leader.position
			}
			if runs[n], r.nodes = r, append(r.nodes, n); i > 0 {
				r.under = append(r.under, runs[layer[i-1]])
			}
		}
	}
	var settle func(*run) int
	settle = func(r *run) (track int) {
		if r.done {
			return r.nodes[0].track
		}
		for _, other := range r.under {
			track = max(track, settle(other)+1)
		}
		for _, n := range r.nodes {
			n.track = track
		}
		r.done = true
		return track
	}
	for _, r := range runs {
		settle(r)
	}
}

// leader returns the first neighbour beyond a position in the layer before, with which n could be in line.
// A returning arrow yields to the others at its ends.
func (n *Node) leader(beyond int) (leader *Node) {
	for _, h := range n.before {
		other := h.other(n)
		if h.returns && (h.to.kind == bufferNode || h.from.kind == stationNode) {
			continue
		}
		if other.position > beyond && (leader == nil || other.position < leader.position) {
			leader = other
		}
	}
	return leader
}
