package page

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/starline-lab/starline/core"
)

var awkwardNames = []string{
	"Saw", "Final inspection and packing of the left door", "Oberflächenbehandlungsanlagensteuerung", "WWWWWWWWWWWWWWWWWWWWWWWW",
	"自動車用変速機ケース精密加工ライン第二工程", "Шлифовальный ЖШЩ", `<b>"Tom" & Jerry</b>`, "Mill",
}

// pageOf returns a page with made-up results.
func pageOf(t testing.TB, spec core.Spec) *Page {
	t.Helper()
	line, err := spec.Line()
	if err != nil {
		t.Fatal(err)
	}
	var present, proposed []int
	for b := range line.NumBuffers() {
		present, proposed = append(present, 3), append(proposed, (5*b+2)%12)
	}
	if line, err = line.WithBuffers(present); err != nil {
		t.Fatal(err)
	}
	p := &Page{
		Line: line, Proposed: core.NewEvaluation(line, proposed, "made up"), Shares: make([]float64, line.Len()), Period: "hour",
		Curve: []Point{{0, 40}, {20, 55}}, Proposal: Point{10, 50}, Today: &Point{10, 48}, Ceiling: 60,
	}
	for i, s := range line.Stations() {
		p.Names = append(p.Names, s.Name)
		p.Proposed.Busy[i], p.Proposed.Starved[i] = 0.7, 0.3
	}
	p.Shares[0], p.Shares[line.Bottleneck()] = 0.25, 0.6
	return p
}

// routed returns a station that takes from one buffer or, for "", by default.
func routed(name string, time float64, takes string, gives core.Route) core.Station {
	s := core.Station{Name: name, Time: time, Gives: gives}
	if takes != "" {
		s.Takes = core.ListOf(core.Input{Buffer: takes})
	}
	return s
}

func byChance(share float64, first, second string) core.Route {
	return core.Route{Outputs: core.ListOf(core.Output{Buffer: first, Share: share}, core.Output{Buffer: second, Share: 1 - share})}
}

func series(stations int) (spec core.Spec) {
	for i := range stations {
		spec.Stations = append(spec.Stations, core.Station{Name: fmt.Sprint("Op ", 10*(i+1)), Time: float64(50 + i%7), Machines: 1 + i%5/4})
	}
	return spec
}

func repairShop() core.Spec {
	return core.Spec{Stations: []core.Station{
		routed("Saw", 40, "", core.To("Lathes")),
		routed("Old lathe", 120, "Lathes", core.To("Test")),
		routed("New lathe", 60, "Lathes", core.To("Test")),
		routed("Test", 30, "", byChance(0.9, "Pack", "Repair")),
		routed("Repair", 200, "", core.To("Test")),
		routed("Pack", 35, "", core.Route{}),
	}}
}

// randomTree returns an assembly with awkward names.
func randomTree(random *rand.Rand, stations int) core.Spec {
	spec := series(stations)
	for i := range spec.Stations {
		if spec.Stations[i].Name = awkwardNames[random.IntN(len(awkwardNames))]; i < stations-1 && random.IntN(3) == 0 {
			spec.Stations[i].Feeds = i + 1 + random.IntN(stations-1-i)
		}
	}
	return spec
}

// randomNetwork returns a chain of buffers with parallel stations, feeders, exits, and links of at most span buffers either way.
func randomNetwork(random *rand.Rand, buffers, span int) (spec core.Spec) {
	name := func(b int) string {
		if b >= buffers {
			return ""
		}
		return fmt.Sprint(awkwardNames[b%len(awkwardNames)], b)
	}
	spec.Stations = []core.Station{routed("Source", 1, "", core.To(name(0)))}
	for b := range buffers {
		for range 1 + random.IntN(5)/3 {
			s := routed(awkwardNames[random.IntN(len(awkwardNames))], 1+random.Float64(), name(b), core.To(name(b+1)))
			other := name(max(b-span+random.IntN(2*span+1), 0))
			switch kind := random.IntN(8); {
			case kind < 3 && other != name(b+1):
				s.Gives = byChance(0.975, name(b+1), other)
			case kind == 3 && other != name(b+1):
				s.Gives = core.Route{Rule: core.ByRoom, Outputs: core.ListOf(core.Output{Buffer: name(b + 1)}, core.Output{Buffer: other})}
			case kind == 4:
				feed := fmt.Sprint("feed ", len(spec.Stations))
				spec.Stations = append(spec.Stations, routed("Feeder", 1, "", core.To(feed)))
				s.Takes = core.ListOf(core.Input{Buffer: name(b)}, core.Input{Buffer: feed, Count: 4})
			}
			spec.Stations = append(spec.Stations, s)
		}
	}
	if random.IntN(3) == 0 { // which entangles the loops
		random.Shuffle(len(spec.Stations), func(i, j int) { spec.Stations[i], spec.Stations[j] = spec.Stations[j], spec.Stations[i] })
	}
	return spec
}

// fan returns so many stations in parallel.
func fan(stations int) core.Spec {
	all := []core.Station{routed("Source", 1, "", core.To("In"))}
	for i := range stations {
		all = append(all, routed(fmt.Sprint("Cell ", i), 50, "In", core.To("Pack")))
	}
	return core.Spec{Stations: append(all, routed("Pack", 1, "", core.Route{}))}
}
