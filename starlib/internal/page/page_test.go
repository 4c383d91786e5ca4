package page

import (
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
)

// staffedShop returns a page whose line is limited by its operators.
func staffedShop(t *testing.T) *Page {
	spec := repairShop()
	spec.Crews = []core.Crew{{Name: "<Operators>", Members: 1}, {Name: "Fitters", Members: 2}}
	spec.Stations[0].Operators, spec.Stations[5].Operators, spec.Stations[4].Operators = "<Operators>", "<Operators>", "Fitters"
	p := pageOf(t, spec)
	p.Proposed.Crews = []float64{0.97, 0.14}
	p.Proposed.Starved[0], p.Proposed.Waiting[0], p.Proposed.Resting[0] = 0, 0.19, 0.11
	return p
}

func checkPage(t *testing.T, p *Page, present, absent []string) {
	t.Helper()
	var html strings.Builder
	if err := p.Write(&html); err != nil {
		t.Fatal(err)
	}
	for _, text := range present {
		if !strings.Contains(html.String(), text) {
			t.Errorf("the page lacks %q", text)
		}
	}
	for _, text := range absent {
		if strings.Contains(html.String(), text) {
			t.Errorf("the page has %q", text)
		}
	}
}

func TestCrews(t *testing.T) {
	withCrews := []string{">waiting</th>", ">resting</th>", ">19%<", ">11%<", ">97%<", `&lt;Operators&gt; <b class="figure">(the bottleneck)`, "Fitters</td><td>2<", "the crew's limit"}
	without := []string{` slowest"`, "thick frame", "the bottleneck's limit"}
	checkPage(t, staffedShop(t), withCrews, without)
	checkPage(t, pageOf(t, repairShop()), without, withCrews)
}

func TestCaptionsAndBufferNames(t *testing.T) {
	spec := repairShop()
	spec.Stations[0].Pieces, spec.Stations[5].Name, spec.Stations[5].Takes = 4, "<i>", core.ListOf(core.Input{Buffer: "Pack", Count: 6})
	checkPage(t, pageOf(t, spec),
		[]string{">Lathes</text>", ">Pack</text>", ">90%</text>", ">10%</text>", ">×4</text>", ">×6</text>", ">out</text>", ">&lt;i&gt;</text>", `"arrow back"`},
		[]string{"<i>", ">100%</text>"})
}

func TestOnlyNewNamesOfBuffersShow(t *testing.T) {
	p := pageOf(t, repairShop())
	for b, name := range p.Line.BufferNames() {
		if got := p.nameIsNews(b, name); got != (name == "Lathes") {
			t.Errorf("%q is shown: %v", name, got)
		}
	}
}
