package sim_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/sim"
)

const (
	truthsFile    = "testdata/truths.json"
	linesOfFamily = 40
)

var update = flag.Bool("update", false, "judge the calibration study's lines that "+truthsFile+" lacks")

func (f family) line(t ref.T, n int) (*core.Line, judge) {
	return f.draw(dice{rand.New(rand.NewPCG(uint64(n), uint64(len(f.name)))), t})
}

// truths returns those of a family's lines. They are stored, since they take minutes to find.
func (f family) truths(t testing.TB) []truth {
	var stored map[string][]truth
	if err := json.Unmarshal(ref.Must(os.ReadFile(truthsFile))(t), &stored); err != nil {
		t.Fatal(err)
	}
	for n := len(stored[f.name]); n < linesOfFamily; n++ {
		if !*update {
			t.Fatalf("%s lacks %s; run with -update", truthsFile, f.name)
		}
		line, judge := f.line(t, n)
		stored[f.name] = append(stored[f.name], judge(t, line))
		if err := os.WriteFile(truthsFile, append(ref.Must(json.Marshal(stored))(t), '\n'), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return stored[f.name]
}

// A record counts runs.
type record struct {
	runs, covered, warned int
	worst                 float64 // miss, in half-widths
}

// calibrate runs each of a family's first lines with some seeds. The truth's own error adds to a run's, as independent ones do.
func (f family) calibrate(t testing.TB, settings sim.Evaluator, lines, seeds int) (r record) {
	for n, want := range f.truths(t)[:lines] {
		line, _ := f.line(t, n)
		for seed := range seeds {
			settings.Seed = uint64(n*seeds + seed)
			e := simulate(t, settings, line, line.Buffers())
			miss := math.Abs(e.Throughput-want.Throughput) / math.Hypot(e.Error, want.Error)
			if r.runs, r.worst = r.runs+1, max(r.worst, miss); miss <= 1 {
				r.covered++
			}
			if e.Warning != "" {
				r.warned++
			}
			if testing.Verbose() && (miss > 1.4 || e.Warning != "") {
				fmt.Printf("%s, line %d: got %g ± %.2g, want %g ± %.2g. %s\n", f.name, n, e.Throughput, e.Error, want.Throughput, want.Error, e.Warning)
			}
			if e.Throughput > line.Capacity() {
				t.Errorf("%s, line %d: %g is above the capacity, %g", f.name, n, e.Throughput, line.Capacity())
			}
		}
	}
	return r
}

func TestIntervalsCoverHardLines(t *testing.T) {
	ref.Slow(t)
	var all record
	for _, f := range families {
		r := f.calibrate(t, sim.Evaluator{Parts: 20_000}, 12, 1)
		if all.runs, all.covered = all.runs+r.runs, all.covered+r.covered; r.covered < r.runs-3 || r.worst > 2.5 {
			t.Errorf("%s: %+v", f.name, r)
		}
	}
	if float64(all.covered) < 0.9*float64(all.runs) {
		t.Errorf("%d of %d intervals cover", all.covered, all.runs)
	}
}

// BenchmarkCalibration is the whole study.
func BenchmarkCalibration(b *testing.B) {
	for _, f := range families {
		for _, length := range []struct {
			name     string
			settings sim.Evaluator
			seeds    int
		}{{"20000", sim.Evaluator{Parts: 20_000}, 5}, {"300000", sim.Evaluator{Parts: 300_000}, 3}, {"precision", sim.Evaluator{Precision: 0.01}, 3}} {
			b.Run(f.name+"/"+length.name, func(b *testing.B) {
				var r record
				for b.Loop() {
					r = f.calibrate(b, length.settings, linesOfFamily, length.seeds)
				}
				b.ReportMetric(100*float64(r.covered)/float64(r.runs), "%-covered")
				b.ReportMetric(100*float64(r.warned)/float64(r.runs), "%-warned")
				b.ReportMetric(r.worst, "worst-miss")
			})
		}
	}
}
