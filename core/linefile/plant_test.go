package linefile_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/linefile"
)

// oddNames could each be taken for something else in some file.
var oddNames = []string{"Total", "Buffer 1", "out", "all", "-", "n/a", "7", "#2", "1.250", " a  b ", "=1+1", "a|b", "A: 5, B; C", `say "hi"`, "x + y", "*x* <b> [^1] `c` \\", "two\nlines", "\x00\u200b", "e\u0301", "锯 (1)", "_x0041_", "Cycle time", "'=x", "m²"}

// vary gives a line odd names, and whatever else the drawn ones lack.
func vary(t *rapid.T, line *core.Line) *core.Line {
	spec, odd, renamed := line.Spec(), rapid.Permutation(oddNames).Draw(t, "names"), map[string]string{"": ""}
	odd = odd[:rapid.SampledFrom([]int{0, 2, len(odd)}).Draw(t, "odd names")]
	sometimes := func(what string) bool { return rapid.IntRange(0, 3).Draw(t, what) == 0 }
	rename := func(name *string) {
		if _, seen := renamed[*name]; !seen {
			if renamed[*name] = *name; len(odd) > 0 {
				renamed[*name], odd = odd[0], odd[1:]
			}
		}
		*name = renamed[*name]
	}
	for i := range spec.Stations {
		s := &spec.Stations[i]
		if !line.NamesBuffers() {
			s.Name = rapid.SampledFrom([]string{"", "twin", fmt.Sprint("S", i), fmt.Sprint("S", i)}).Draw(t, "name")
		}
		inputs, outputs, times, stops := s.Takes.Items(), s.Gives.Outputs.Items(), s.Products.Items(), s.Stops.List()
		rename(&s.Name)
		rename(&s.Operators)
		for n := range max(len(inputs), len(outputs), len(times), len(stops)) {
			for _, name := range []*string{nameAt(inputs, n, func(x *core.Input) *string { return &x.Buffer }), nameAt(outputs, n, func(x *core.Output) *string { return &x.Buffer }),
				nameAt(times, n, func(x *core.ProductTime) *string { return &x.Product }), nameAt(stops, n, func(x *core.Stop) *string { return &x.Crew })} {
				rename(name)
			}
		}
		s.Takes, s.Gives.Outputs, s.Products, s.Stops = core.ListOf(inputs...), core.ListOf(outputs...), core.ListOf(times...), ref.Must(core.NewStops(stops...))(t)
		if times == nil && sometimes("by rate") {
			s.Work, s.Time, s.Rate, s.CV = core.Distribution{}, 0, rapid.Float64Range(0.1, 10).Draw(t, "rate"), 1.125
		} else if times == nil && sometimes("measured") {
			s.Work = ref.Must(core.NewDistribution(core.Samples, rapid.SliceOfN(rapid.Float64Range(0.5, 2), 1, 30).Draw(t, "samples")...))(t)
		}
	}
	for n := range spec.Crews {
		rename(&spec.Crews[n].Name)
	}
	for n := range spec.Mix.Products {
		rename(&spec.Mix.Products[n].Name)
	}
	for n := range spec.Mix.Sequence {
		rename(&spec.Mix.Sequence[n])
	}
	each := func(what string, values ...int) []int {
		if !sometimes(what) {
			return nil
		}
		return rapid.SliceOfN(rapid.SampledFrom(values), line.NumBuffers(), line.NumBuffers()).Draw(t, what)
	}
	spec.MinBuffers, spec.MaxBuffers = each("least", 0, 1), each("most", 5, core.MaxSlots)
	for _, cost := range each("costs", 0, 3, 10_000) {
		spec.SlotCosts = append(spec.SlotCosts, float64(cost)/8)
	}
	if spec.TimeUnit = rapid.SampledFrom([]string{"", "s", "min", "d", "sec", "S", "shifts", "m", "a (b)", "cycles"}).Draw(t, "unit"); sometimes("no buffers") {
		spec.Buffers = nil
	}
	return ref.Must(spec.Line())(t)
}

func nameAt[T any](items []T, n int, name func(*T) *string) *string {
	if n < len(items) {
		return name(&items[n])
	}
	return new(string)
}

func TestEveryPlantComesBackTheSame(t *testing.T) {
	inCSV := 0
	rapid.Check(t, func(t *rapid.T) {
		line := ref.DrawPlant(t, ref.Everything, 6, 3)
		if kind := rapid.IntRange(0, 2).Draw(t, "kind"); kind > 0 {
			line = ref.NewNetwork(t, kind == 2, rapid.IntRange(2, 5).Draw(t, "sections"), rapid.Uint64().Draw(t, "network"))
		}
		file := &linefile.File{Line: vary(t, line)}
		for _, name := range []string{"plant.md", "plant.XLSX", "plant.csv"} {
			content, err := file.Encode(t.Context(), name, nil)
			if name == "plant.csv" && err != nil && strings.Contains(err.Error(), "holds one table") {
				continue
			} else if name == "plant.csv" {
				inCSV++
			}
			again := ref.Must(linefile.Parse(t.Context(), ref.Must(content, err)(t), ""))(t)
			if !reflect.DeepEqual(again.Line, file.Line) || name != "plant.csv" && again.Warnings != nil {
				t.Fatalf("%s: got %+v, %+v from\n%s", name, again, again.Line, content)
			}
		}
	})
	if inCSV == 0 {
		t.Error("no plant fitted a CSV file")
	}
}

// Those files were written by --output of the releases, and must never be regenerated.
func TestLinesThatTheReleasesWroteOpenWhole(t *testing.T) {
	for _, path := range ref.Must(filepath.Glob("testdata/written-1/*"))(t) {
		want := `{"names": ["=Säge|1", "Lathe *x*", "Pack"], "times": [42.5, 88, 36], "machines": [1, 2, 1], "cv": [0.2, 0.3, 0.5], "mtbf": [5400, 7200, null], "mttr": [360, 600, null], "buffers": [5, 3], "unit": "s"}`
		if strings.Contains(path, "fb04ef1") {
			want = `{"names": ["=Frame|1;-2", "Wheel *x*", "Join", "Pack"], "times": [55, 100, 50, 40], "cv": [0.09819304088496758, 1.5, 0.1, 0.3], "mttr": [360, null, 300, 180], "feeds": [2, 2, 3, null],
				"scrap": [0.02, 0, 0, 0], "batch": [1, 2, 1, 1], "transit": [20, 0, 0, 0], "max_buffers": [9, 1e12, 5], "slot_costs": [10, 20, 30], "buffers": [3, 3, 2]}`
		}
		e := expectation{Says: "^$"}
		check(t, json.Unmarshal([]byte(want), &e.Reads))
		file, err := linefile.Options{Strict: true}.Read(t.Context(), path)
		if e.check(t, path, file, err); err == nil && file.Line.Len() == 4 {
			if s := file.Line.Station(2); s.Repair.CV() != 1.4 || s.Stops.List()[0].Time.Family() != core.Uniform || file.Line.Station(1).Stops.List()[0].Parts != 200 {
				t.Errorf("%s: got %+v", path, s)
			}
		}
	}
}

func samplePlant(t *testing.T) string {
	return string(ref.Must(os.ReadFile("../../scripts/sample-plant.md"))(t))
}

func TestTheSamplePlant(t *testing.T) {
	file := ref.Must(linefile.Options{Strict: true}.Parse(t.Context(), []byte(samplePlant(t))))(t)
	line, lathe := file.Line, file.Line.Station(1)
	got := fmt.Sprint(line.BufferNames(), line.Transits(), line.Crews(), line.Mix().Products, line.Pallets(), line.Inputs(4), line.Outputs(5), lathe.Time, lathe.MTBF, lathe.MTTR, lathe.Scrap, lathe.Manual, file.Warnings)
	if want := "[Lathes Shafts Bin Test Pack Repair] [0 30 0 0 0 0] [{Turners 1} {Fitters 1}] [{Short 0.6} {Long 0.4}] 30 [{1 1 0 false} {2 2 0 false}] [{4 1 0.92 false} {5 1 0.08 false}] 132 7200 720 0.01 0.25 []"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if stops := lathe.Stops.List(); !stops[0].Switch || stops[0].Time.Mean() != 180 || stops[1].Every != 8*3600 || stops[1].Start != 4*3600 || !line.Station(5).Stops.List()[0].Clock {
		t.Errorf("got %+v", stops)
	}
}

func TestASlipInAPlantNamesItsCell(t *testing.T) {
	for _, slip := range [][3]string{
		{"Pack: 92%", "Pak: 92%", `row 21, column I ("Gives"): station Test: no station takes from "Pak" (did you mean Pack?)`},
		{"92%", "82%", "row 21, column I (\"Gives\"): station Test: its shares add up to 0.9"},
		{"Repair: 8%", "Repair", `"Repair" has no value after a colon`},
		{"| Machines |", "| Machnes |", `no column "Machnes" (did you mean Machines?)`},
		{"Manual share", "Manuel share", "did you mean Manual share?"},
		{"cv=0.3", "0.3", "standard deviation"},
		{"triangular(38, 44, 60)", "38-60", "by its name"},
		{"Long: 150", "Lang: 150", `row 17, column B ("Cycle time (s)"): station Old lathe: it has a time for "Lang"`},
		{"| Turners | 1 ", "| Turner | 1 ", `no crew "Turners" (did you mean Turner?)`},
		{"| Bin    | 5 ", "| Bins   | 5 ", `table "Buffers", row 33, column A ("Buffer"): no station gives to a buffer "Bins"`},
		{"| Bin    | 5 ", "| Bin    |   ", `the buffer "Bin" has no value under "Slots"`},
		{"| Shafts | 5 ", "| Shafts | 0 ", `row 32, column B ("Slots"): the buffer: got no slots, but it has a transit time`},
		{"| Saw                  | changeover", "| Sow | changeover", `no station is called "Sow"`},
		{"| changeover ", "| failure ", `a failure needs a value under "MTBF"`},
		{"| break         | 30 ", "| break | 500 ", `("Every (h)"): a break of 30000 every 28800 never ends`},
		{"Duration (min)", "Duration", "the unit is missing"},
		{"## Stops", "## Downtime", "the table needs the name Stops"},
		{"| Pallets | 30", "| Palets | 30", "want Pallets or Unit"},
		{"| Pack      | 35 ", "| Total | 35 ", "seems to sum up others"},
		{"| Repair    | 300", "Hall B\n| Repair | 300", "interrupts the table"},
	} {
		if _, err := parse(strings.Replace(samplePlant(t), slip[0], slip[1], 1)); err == nil || !strings.Contains(err.Error(), slip[2]) {
			t.Errorf("%q: got %v", slip, err)
		}
	}
}

func TestASimpleSheetGrows(t *testing.T) {
	routed := ref.Must(parse("Nr;Arbeitsplatz;Zykluszeit (min);CV;Puffer;Gives;Owner;\n1;Saw;1,5;20%;2;;x\n2;Test;1;0;\"Fix: 1; Pack: 3\";Fix: 0,1, Pack: 0,9\n3;Fix;5;1;2;Test\n4;Pack;1;1"))(t)
	if got := fmt.Sprint(routed.Line.Buffers(), routed.Line.Outputs(1)[0].Share, routed.Line.Station(0).Time, routed.Line.TimeUnit(), routed.Warnings); got != `[2 1 3] 0.1 1.5min[columns not used: "Nr", "Owner"]` {
		t.Errorf("got %s", got)
	}
	const sheet = "|Station|Time (s)|Uptime|MTTR (s)|\n|-|-|-|-|\n|A|5|90%|10|\n|B|6|||\n|Total|11|\n\n# Settings\n|Setting|Value|\n|-|-|\n|Pallets|4|\n\n# Stops\n|Station|Kind|Duration (min)|Every (h)|\n|-|-|-|-|\n"
	grown := ref.Must(parse(sheet + "|B|break|30|8|"))(t).Line
	if grown.Pallets() != 4 || grown.Station(0).MTBF != 90 || grown.Station(1).Rest() != 1.0/16 {
		t.Errorf("got %+v", grown)
	}
	if log := ref.Must(parse(sheet + "|B|belt torn|30||"))(t); len(log.NotModelled) != 1 || !strings.Contains(log.NotModelled[0], `"belt torn"`) {
		t.Errorf("a log of stops, which the releases passed over: got %+v", log)
	}
}

func TestNoSlipInAPlantCrashes(t *testing.T) {
	cells := strings.Split(samplePlant(t), "|")
	slips := append([]string{"", "0", "-1", "1e400", "x: 0", ": 5", `""`, "samples(x)", "samples()", "Saw, Saw", "#9", "Rate", "Feeds", "Buffer", "Share", "\n", "| |", "\n\n## Samples\n\n| Samples | Time |\n|-|-|\n"}, oddNames...)
	rapid.Check(t, func(draws *rapid.T) {
		changed := slices.Clone(cells)
		for range rapid.IntRange(1, 3).Draw(draws, "slips") {
			changed[rapid.IntRange(0, len(cells)-1).Draw(draws, "cell")] = rapid.SampledFrom(slips).Draw(draws, "text")
		}
		survives(t, []byte(strings.Join(changed, "|")))
	})
}
