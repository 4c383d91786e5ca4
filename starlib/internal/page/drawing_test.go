package page

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
)

const rounding = 0.11 // of coordinates in a path

type rectangle struct{ left, top, right, bottom float64 }

func (r rectangle) overlaps(o rectangle) bool {
	return min(r.right-o.left, o.right-r.left, r.bottom-o.top, o.bottom-r.top) > rounding
}

func (r rectangle) holds(o rectangle) bool {
	return min(o.left-r.left, r.right-o.right, o.top-r.top, r.bottom-o.bottom) > -rounding
}

func roomOf(n Node) rectangle {
	return rectangle{n.X - n.width/2, n.Y - n.above, n.X + n.width/2, n.Y + n.below}
}

func frameOf(n Node) rectangle {
	f := n.Frame
	return rectangle{n.X + f.Left, n.Y + f.Top, n.X + f.Left + f.Width, n.Y + f.Top + f.Height}
}

func inkOf(n Node, text Text) rectangle {
	f := map[string]font{nameFont.class: nameFont, slotsFont.class: slotsFont, noteFont.class: noteFont}[text.Class]
	return rectangle{n.X - f.width(text.Text)/2, n.Y + text.Y - 0.8*f.size, n.X + f.width(text.Text)/2, n.Y + text.Y + 0.2*f.size}
}

var pathCommand = regexp.MustCompile(`[MLC][^MLC]+`)

// trace returns the corners of a path, with its curves in short pieces.
func trace(path string) (spots []Spot) {
	for _, command := range pathCommand.FindAllString(path, -1) {
		var v []float64
		for _, field := range strings.Fields(command[1:]) {
			x, _ := strconv.ParseFloat(field, 64)
			v = append(v, x)
		}
		if command[0] == 'C' {
			from := spots[len(spots)-1]
			for t := 0.125; t < 1; t += 0.125 {
				a, b, c, d := (1-t)*(1-t)*(1-t), 3*(1-t)*(1-t)*t, 3*(1-t)*t*t, t*t*t
				spots = append(spots, Spot{a*from.X + b*v[0] + c*v[2] + d*v[4], a*from.Y + b*v[1] + c*v[3] + d*v[5]})
			}
		}
		spots = append(spots, Spot{v[len(v)-2], v[len(v)-1]})
	}
	return spots
}

// checkGeometry requires that nodes lie within their strips and apart, hold their texts, and are crossed by no arrow.
func checkGeometry(t *testing.T, d Drawing) {
	for _, strip := range d.Strips {
		var solid []rectangle
		for i, n := range strip.Nodes {
			if !(rectangle{0, strip.Top, d.Width, strip.Top + strip.Height}).holds(roomOf(n)) {
				t.Errorf("%v is cut", n.Texts)
			}
			for _, other := range strip.Nodes[:i] {
				if roomOf(n).overlaps(roomOf(other)) {
					t.Errorf("%v overlaps %v", n.Texts, other.Texts)
				}
			}
			for _, text := range n.Texts {
				if solid = append(solid, inkOf(n, text)); !roomOf(n).holds(inkOf(n, text)) || n.kind == stationNode && !frameOf(n).holds(inkOf(n, text)) {
					t.Errorf("%q overflows", text.Text)
				}
			}
			if n.Frame != nil {
				solid = append(solid, frameOf(n))
			}
		}
		for _, a := range strip.Arrows {
			spots := trace(a.Path)
			for i, to := range spots[1:] {
				piece := rectangle{min(spots[i].X, to.X), min(spots[i].Y, to.Y), max(spots[i].X, to.X), max(spots[i].Y, to.Y)}
				if slices.ContainsFunc(solid, piece.overlaps) || piece.left < 0 || piece.right > d.Width {
					t.Errorf("the arrow %s crosses a node or the border", a.Path)
				}
			}
		}
	}
}

// checkLinks follows the arrows as a reader would, and requires that they join exactly what the line links.
func checkLinks(t *testing.T, p *Page, d Drawing) {
	var nodes []Node
	onward := map[Spot]map[Spot]bool{}
	for _, strip := range d.Strips {
		nodes = append(nodes, strip.Nodes...)
		for _, a := range strip.Arrows {
			spots := trace(a.Path)
			if onward[spots[0]] == nil {
				onward[spots[0]] = map[Spot]bool{}
			}
			onward[spots[0]][spots[len(spots)-1]] = a.Head != ""
		}
	}
	touches := func(n Node, s Spot) bool {
		return math.Abs(math.Abs(s.X-n.X)-n.reach) < rounding && math.Abs(s.Y-n.Y) < returnOffset+rounding
	}
	words := func(n Node) (all string) {
		for _, text := range n.Texts {
			all += strings.ReplaceAll(text.Text, " ", "")
		}
		return all
	}
	got, want := map[string]int{}, map[string]int{}
	var leave func(n Node, way string)
	var follow func(s Spot, way string)
	leave = func(n Node, way string) {
		for start := range onward {
			if touches(n, start) {
				follow(start, way)
			}
		}
	}
	follow = func(s Spot, way string) {
		for end, hasHead := range onward[s] {
			switch i := slices.IndexFunc(nodes, func(n Node) bool { return touches(n, end) }); {
			case i < 0:
				follow(end, way)
			case nodes[i].kind == labelNode:
				leave(nodes[i], way+">"+words(nodes[i]))
			case hasHead:
				got[way+">"+words(nodes[i])]++
			}
		}
	}
	for _, n := range nodes {
		if n.Frame != nil {
			got[words(n)]++
			leave(n, words(n))
		}
	}

	pills := p.bufferPills()
	for _, pill := range pills {
		want[words(*pill)]++
	}
	expect := func(steps ...string) {
		steps = slices.DeleteFunc(steps, func(step string) bool { return step == "" })
		want[strings.ReplaceAll(strings.Join(steps, ">"), " ", "")]++
	}
	for i, s := range p.Line.Stations() {
		box := words(*p.stationBox(i, slices.Max(p.Shares)))
		if expect(box); !strings.HasPrefix(box, strings.ReplaceAll(s.Name, " ", "")) {
			t.Errorf("the box of %q reads %q", s.Name, box)
		}
		for _, link := range p.Line.Inputs(i) {
			expect(words(*pills[link.Buffer]), caption(link, noFork), box)
		}
		for _, link := range p.Line.Outputs(i) {
			if text := caption(link, forkOf(p.Line, i)); link.Buffer == core.Exit {
				expect(box, text)
			} else {
				expect(box, text, words(*pills[link.Buffer]))
			}
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("the drawing shows\n%v, want\n%v", got, want)
	}
}

func TestDrawings(t *testing.T) {
	specs := map[string]core.Spec{"series": series(50), "shop": repairShop(), "fan": fan(16)}
	for seed := range 30 {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		specs[fmt.Sprint("network ", seed)] = randomNetwork(random, 2+seed/2, 1+seed%6)
		specs[fmt.Sprint("tree ", seed)] = randomTree(random, 2+seed)
	}
	for name, spec := range specs {
		t.Run(name, func(t *testing.T) {
			p := pageOf(t, spec)
			drawings := p.Drawings()
			for i, d := range drawings {
				checkGeometry(t, d)
				checkLinks(t, p, d)
				if width := []float64{sheetWidth, phoneWidth}[i]; d.Width > width {
					t.Errorf("the drawing is %.0f wide, want at most %.0f", d.Width, width)
				}
				for n, again := range p.Drawings()[i].Strips {
					if !reflect.DeepEqual(again.Arrows, d.Strips[n].Arrows) {
						t.Fatal("a second drawing differs")
					}
				}
			}
		})
	}
}

func TestTreesHaveNoCrossings(t *testing.T) {
	for seed := range uint64(20) {
		g := pageOf(t, randomTree(rand.New(rand.NewPCG(seed, 1)), 40)).layers()
		if g.untangle(); g.crossings() > 0 {
			t.Errorf("seed %d: got %d crossings", seed, g.crossings())
		}
	}
}

func TestReturnsRunBackward(t *testing.T) {
	returning := 0
	for _, c := range pageOf(t, repairShop()).layers().columns() {
		for _, h := range c.hopsBefore() {
			if h.returns {
				returning++
			}
			if h.returns != (h.to.layer < h.from.layer) {
				t.Errorf("a hop from layer %d to %d has returns = %v", h.from.layer, h.to.layer, h.returns)
			}
		}
	}
	if returning == 0 {
		t.Error("nothing returns")
	}
}

func TestShortSeriesIsCompact(t *testing.T) {
	if strips := pageOf(t, series(8)).Drawings()[0].Strips; len(strips) != 2 || strips[1].Top+strips[1].Height > 175 {
		t.Errorf("got %d rows, the first %.0f high", len(strips), strips[0].Height)
	}
}

func TestLongLinksShareALane(t *testing.T) {
	spec := series(300)
	for i := 1; i < len(spec.Stations)-1; i++ {
		spec.Stations[i].Gives = byChance(0.999, spec.Stations[i+1].Name, spec.Stations[1].Name)
	}
	for _, layer := range pageOf(t, spec).layers() {
		if len(layer) > 3 {
			t.Fatalf("a layer has %d nodes", len(layer))
		}
	}
}
