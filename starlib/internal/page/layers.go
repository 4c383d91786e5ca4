package page

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/starline-lab/starline/core"
)

// Layers come in fours: stations, the captions after them, buffers, and the captions before the next stations.
const (
	layersPerStation = 4
	stationToBuffer  = 2
)

// A hop is a piece of an arrow between neighbouring layers, in the direction in which parts move.
type hop struct {
	from, to *Node
	returns  bool
}

// other returns the end that is not n.
func (h *hop) other(n *Node) *Node {
	if h.from == n {
		return h.to
	}
	return h.from
}

// A layered graph has hops only from each layer to the next or back.
type layered [][]*Node

// layers returns the line as a layered graph.
func (p *Page) layers() layered {
	line, greatestShare := p.Line, slices.Max(p.Shares)
	var nodes []*Node
	for i := range line.Len() {
		nodes = append(nodes, p.stationBox(i, greatestShare))
	}
	nodes = append(nodes, p.bufferPills()...)
	for id, layer := range assignLayers(line) {
		nodes[id].layer = layer
	}
	stations, buffers := nodes[:line.Len()], nodes[line.Len():]

	j := joiner{nodes: slices.Clone(nodes), occupied: map[int]bool{}, waypoints: map[laneAt]*Node{}}
	for i, station := range stations {
		for _, link := range line.Inputs(i) {
			j.begin(station, lane{buffer: buffers[link.Buffer]}, caption(link, noFork))
		}
		fork := forkOf(line, i)
		for _, link := range line.Outputs(i) {
			if link.Buffer == core.Exit {
				exit := captionNode(exitNode, caption(link, fork), station.layer+1)
				j.nodes = append(j.nodes, exit)
				lane{gives: true}.join(station, exit)
			} else {
				j.begin(station, lane{buffers[link.Buffer], true, link.Returns}, caption(link, fork))
			}
		}
	}
	return j.finish()
}

// assignLayers returns the layer of each station, and then of each buffer.
func assignLayers(line *core.Line) []int {
	g := precedence(line)
	order, _ := topo.Sort(g) // it has no cycle
	layers := make([]int, len(order))
	asEarlyAsPossible := func() {
		for _, n := range order {
			for earlier, first := g.To(n.ID()), true; earlier.Next(); first = false {
				if layer := layers[earlier.Node().ID()] + stationToBuffer; first || layer > layers[n.ID()] {
					layers[n.ID()] = layer
				}
			}
		}
	}
	for id := line.Len(); id < len(layers); id++ {
		layers[id] = stationToBuffer
	}
	asEarlyAsPossible()
	// Moving everything late, and then all but the sources early again, starts each branch close to where it joins.
	for _, n := range slices.Backward(order) {
		for later, first := g.From(n.ID()), true; later.Next(); first = false {
			if layer := layers[later.Node().ID()] - stationToBuffer; first || layer < layers[n.ID()] {
				layers[n.ID()] = layer
			}
		}
	}
	asEarlyAsPossible()
	return layers
}

// precedence says which of the stations and buffers come before which. Every loop has a returning link,
// so the other links make no cycle. A returning link runs backward, unless entangled loops forbid that.
func precedence(line *core.Line) *simple.DirectedGraph {
	g := simple.NewDirectedGraph()
	var reversed []simple.Edge
	for i := range line.Len() {
		station := simple.Node(i)
		g.AddNode(station)
		for _, link := range line.Inputs(i) {
			g.SetEdge(simple.Edge{F: simple.Node(line.Len() + link.Buffer), T: station})
		}
		for _, link := range line.Outputs(i) {
			if buffer := simple.Node(line.Len() + link.Buffer); link.Returns {
				reversed = append(reversed, simple.Edge{F: buffer, T: station})
			} else if link.Buffer != core.Exit {
				g.SetEdge(simple.Edge{F: station, T: buffer})
			}
		}
	}
	reversed = slices.DeleteFunc(reversed, func(e simple.Edge) bool { return g.HasEdgeFromTo(e.F.ID(), e.T.ID()) })
	for _, e := range reversed {
		g.SetEdge(e)
	}
	component := make([]int, line.Len()+line.NumBuffers())
	for c, nodes := range topo.TarjanSCC(g) {
		for _, n := range nodes {
			component[n.ID()] = c
		}
	}
	for _, e := range reversed {
		if component[e.F.ID()] == component[e.T.ID()] {
			g.RemoveEdge(e.F.ID(), e.T.ID())
		}
	}
	return g
}

// A lane is the way to or from a buffer. Links of one lane share their waypoints, so that many long ones make one arrow.
type lane struct {
	buffer         *Node
	gives, returns bool
}

type laneAt struct {
	lane
	layer int
}

// join adds a hop between a node on the station's side and one on the buffer's.
func (l lane) join(near, far *Node) {
	h := &hop{far, near, l.returns}
	if l.gives {
		h.from, h.to = near, far
	}
	if near.layer > far.layer {
		near, far = far, near
	}
	near.after, far.before = append(near.after, h), append(far.before, h)
}

// A joiner turns links into hops. It waits for all captions, since only layers that hold something get waypoints.
type joiner struct {
	nodes     []*Node
	begun     []begunLink
	occupied  map[int]bool
	waypoints map[laneAt]*Node
}

type begunLink struct {
	lane
	end *Node
}

// begin leads a link from its station as far as its caption, if it has one.
func (j *joiner) begin(station *Node, l lane, caption string) {
	end := station
	if caption != "" {
		end = captionNode(labelNode, caption, station.layer+cmp.Compare(l.buffer.layer, station.layer))
		j.nodes = append(j.nodes, end)
		l.join(station, end)
	}
	j.begun = append(j.begun, begunLink{l, end})
}

// finish leads every link on to its buffer, and returns the layers that are not empty.
func (j *joiner) finish() (g layered) {
	for _, n := range j.nodes {
		j.occupied[n.layer] = true
	}
	for _, link := range j.begun {
		j.extend(link.end, link.lane)
	}
	slices.SortStableFunc(j.nodes, func(a, b *Node) int { return a.layer - b.layer })
	for i, n := range j.nodes {
		if i == 0 || n.layer != j.nodes[i-1].layer {
			g = append(g, nil)
		}
		g[len(g)-1] = append(g[len(g)-1], n)
	}
	return g
}

func (j *joiner) extend(end *Node, l lane) {
	step := cmp.Compare(l.buffer.layer, end.layer)
	for layer := end.layer + step; layer != l.buffer.layer; layer += step {
		if !j.occupied[layer] {
			continue
		} else if shared := j.waypoints[laneAt{l, layer}]; shared != nil {
			l.join(end, shared)
			return
		}
		waypoint := &Node{kind: waypointNode, layer: layer}
		j.nodes, j.waypoints[laneAt{l, layer}] = append(j.nodes, waypoint), waypoint
		l.join(end, waypoint)
		end = waypoint
	}
	l.join(end, l.buffer)
}
