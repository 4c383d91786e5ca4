package advisor_test

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/advisor"
)

// BenchmarkCommand times it on 30 stations that fail, with the text alone and with the page. Each is also given
// as a multiple of the advice itself, whose time in sweep solves BenchmarkAdvise in core/advice reports.
func BenchmarkCommand(b *testing.B) {
	random, text := rand.New(rand.NewPCG(1, 30)), "Cycle time (s),CV,MTBF (h),MTTR (min),Buffer\n"
	for range 30 {
		text += fmt.Sprintf("%.1f,%.2f,%.1f,%.0f,5\n", 45+10*random.Float64(), 0.5*random.Float64(), 1+5*random.Float64(), 3+12*random.Float64())
	}
	path := filepath.Join(b.TempDir(), "line.csv")
	err := os.WriteFile(path, []byte(text), 0o666)
	file, errRead := linefile.Read(b.Context(), path, "")
	if err = cmp.Or(err, errRead); err != nil {
		b.Fatal(err)
	}
	var spent [3]time.Duration
	for b.Loop() {
		for i, output := range []string{"", "", filepath.Join(b.TempDir(), "report.html")} {
			began := time.Now()
			if i == 0 {
				_, err = advice.Advise(b.Context(), advice.Request{Line: file.Line})
			} else {
				err = advisor.Run(b.Context(), advisor.Options{Path: path, Output: output}, io.Discard, io.Discard)
			}
			if spent[i] += time.Since(began); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "x-advice-for-text")
	b.ReportMetric(float64(spent[2])/float64(spent[0]), "x-advice-for-page")
}
