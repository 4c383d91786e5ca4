package page

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/render"
)

type nodeKind int

const (
	waypointNode nodeKind = iota // where an arrow passes a layer
	labelNode                    // an arrow's share or count
	exitNode
	bufferNode
	stationNode
)

// A Node is something that arrows join: texts and perhaps a frame, around the point X, Y.
type Node struct {
	X, Y  float64
	Class string
	Frame *Frame
	Texts []Text

	kind                nodeKind
	width, above, below float64 // the room that it takes
	reach               float64 // from X to where arrows touch it

	before, after               []*hop // to the layer before its own, and to the one after
	layer, position, track, row int
}

// A Frame is a box or a pill, from the centre of its node.
type Frame struct{ Left, Top, Width, Height, Radius float64 }

// A Text is a centred line, with its baseline Y below the centre of its node.
type Text struct {
	Text, Class string
	Y           float64
}

// addBelow writes lines under all that the node has.
func (n *Node) addBelow(f font, lines ...string) {
	const ascent = 0.78 // of a line's height
	for _, line := range lines {
		n.Texts = append(n.Texts, Text{line, f.class, n.below + ascent*f.height})
		n.below += f.height
		n.width = max(n.width, f.width(line))
	}
}

// centre moves the texts up, so that the last height of them lies evenly about the centre.
func (n *Node) centre(height float64) {
	n.above, n.below = n.below-height/2, height/2
	for i := range n.Texts {
		n.Texts[i].Y -= n.above
	}
}

// enclose gives the node a frame about its centre.
func (n *Node) enclose(width, height, radius float64) {
	n.Frame, n.reach = &Frame{-width / 2, -height / 2, width, height, radius}, width/2
	n.width, n.above, n.below = max(n.width, width), max(n.above, height/2), max(n.below, height/2)
}

// stationBox returns the box of station i, given the greatest of the Shares.
func (p *Page) stationBox(i int, greatestShare float64) *Node {
	const leastWidth, leastHeight, padding, radius = 76, 42, 5, 5
	n := &Node{kind: stationNode, Class: p.heat(i, greatestShare)}
	n.addBelow(nameFont, nameFont.wrapName(p.Names[i])...)
	if machines := p.Line.Station(i).Machines; machines > 1 {
		n.addBelow(noteFont, fmt.Sprint(machines, " machines"))
	}
	if n.Class != "cool" {
		n.addBelow(noteFont, "holds up "+percent(p.Shares[i]))
	}
	if i == p.Line.Bottleneck() && p.Line.BottleneckCrew() < 0 {
		n.Class += " slowest"
	}
	height := n.below
	n.centre(height)
	n.enclose(max(n.width+2*padding, leastWidth), max(height+2*padding, leastHeight), radius)
	return n
}

func (p *Page) heat(i int, greatestShare float64) string {
	switch share := p.Shares[i]; {
	case share >= 0.7*greatestShare:
		return "hot"
	case share >= max(0.3*greatestShare, 1.2/float64(len(p.Shares))) || share >= 0.15:
		return "warm"
	}
	return "cool"
}

// bufferPills returns a pill for each buffer, with its name above and its present slots below.
func (p *Page) bufferPills() (pills []*Node) {
	const leastWidth, height, padding = 38, 22, 8
	names, present := p.Line.BufferNames(), p.Line.Buffers()
	for b, proposed := range p.Proposed.Buffers {
		n, slots := &Node{kind: bufferNode, Class: "slots new"}, fmt.Sprint(proposed)
		if p.nameIsNews(b, names[b]) {
			n.addBelow(noteFont, noteFont.wrapName(render.Printable(names[b]))...)
		}
		n.below += (height - slotsFont.height) / 2
		n.addBelow(slotsFont, slots)
		n.centre(slotsFont.height)
		n.enclose(max(slotsFont.width(slots)+2*padding, leastWidth), height, height/2)
		if present != nil {
			n.Class = "slots " + []string{"fewer", "same", "more"}[1+cmp.Compare(proposed, present[b])]
			if proposed != present[b] {
				n.addBelow(noteFont, fmt.Sprint("now ", present[b]))
			}
		}
		pills = append(pills, n)
	}
	return pills
}

// nameIsNews reports whether buffer b has a name of its own, and not just that of the station after it.
func (p *Page) nameIsNews(b int, name string) bool {
	takers := p.Line.Buffer(b).Takers
	if !p.Line.NamesBuffers() || len(takers) > 1 {
		return p.Line.NamesBuffers()
	}
	taker := p.Line.Station(takers[0])
	return !taker.Takes.IsZero() && name != taker.Name
}

// noFork stands for the rule of a link that is not one of several outputs.
const noFork core.Rule = -1

// forkOf returns the rule by which station i divides its parts.
func forkOf(line *core.Line, i int) core.Rule {
	if len(line.Outputs(i)) == 1 {
		return noFork
	}
	return line.Station(i).Gives.Rule
}

// caption returns a link's share and count, where they say something.
func caption(link core.Link, fork core.Rule) string {
	var words []string
	if fork == core.ByChance {
		words = append(words, fmt.Sprintf("%.4g%%", 100*link.Share))
	}
	if link.Count > 1 || fork == core.ToEach {
		words = append(words, fmt.Sprint("×", link.Count))
	}
	if link.Buffer == core.Exit {
		words = append(words, "out")
	}
	return strings.Join(words, " ")
}

// captionNode returns a text that stands in an arrow's way, or at its end.
func captionNode(kind nodeKind, text string, layer int) *Node {
	const padding = 2
	n := &Node{kind: kind, Class: "caption", layer: layer}
	n.addBelow(noteFont, text)
	n.centre(noteFont.height)
	n.width += 2 * padding
	n.reach = n.width / 2
	return n
}
