package advisor_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/starline-lab/starline/starlib/advisor"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// browse returns the document that Chromium makes of a file. It runs without any network, since it looks up hosts on its own.
func browse(t *testing.T, path string) *html.Node {
	browser, err := exec.LookPath("chromium")
	if err == nil {
		err = exec.Command("unshare", "--net", "--map-root-user", "true").Run()
	}
	if err != nil && os.Getenv("STARLINE_REQUIRE_BROWSER") == "" {
		t.Skipf("this needs chromium and a network namespace: %v", err)
	}
	// Chromium's own sandbox refuses the namespace's root user.
	dom, err := exec.CommandContext(t.Context(), "unshare", "--net", "--map-root-user", browser, "--headless", "--no-sandbox", "--disable-gpu",
		"--user-data-dir="+t.TempDir(), "--dump-dom", "file://"+path).Output()
	if err != nil {
		t.Fatal(err)
	}
	document, err := html.Parse(bytes.NewReader(dom))
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func TestPageInABrowser(t *testing.T) {
	const hostile = `<script>document.title="x"</script>`
	options := advisor.Options{Path: filepath.Join(t.TempDir(), "line.csv"), Output: filepath.Join(t.TempDir(), "report.html"), JSON: true, Effort: 0.1}
	var stdout bytes.Buffer
	var report struct {
		Throughput, Gain float64
		Buffers          []int
		Sensitivity      struct{ Low, High float64 }
		Present          struct{ Throughput float64 }
		Improvements     []struct{ Gain float64 }
		Bottleneck       struct{ Shares []float64 }
	}
	err := os.WriteFile(options.Path, []byte("Station;Time (s);Next;Operators;Buffer\n"+hostile+";50;Join;2;6\nWheel;52;Join;1;0\nJoin;55;;1;1\nPack;40;;1;"), 0o666)
	if err = cmp.Or(err, advisor.Run(t.Context(), options, &stdout, io.Discard), json.Unmarshal(stdout.Bytes(), &report)); err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for node := range browse(t, options.Output).Descendants() {
		if node.Type == html.TextNode {
			text.WriteString(node.Data + "|")
		}
		if node.Data == "script" || slices.ContainsFunc(node.Attr, func(a html.Attribute) bool { return a.Key == "src" || a.Key == "href" }) {
			t.Errorf("the page has a <%s> with %v", node.Data, node.Attr)
		}
	}
	if plant, _, _ := strings.Cut(text.String(), "What this rests on"); strings.Contains(plant, " --") || !strings.Contains(text.String(), "--column Operators=machines") {
		t.Errorf("the options do not come last: %s", &text)
	}
	for _, want := range []string{
		"|" + hostile + "|", "Operators", "|out|", fmt.Sprintf("|%d|now 6|", report.Buffers[0]),
		fmt.Sprintf("%.3g per hour", 3600*report.Throughput), fmt.Sprintf("%.3g per hour", 3600*report.Present.Throughput),
		render.GainRange(report.Sensitivity.Low, report.Sensitivity.High) + " over", "|" + render.RoughGain(report.Improvements[4].Gain) + "|", fmt.Sprintf("holds up %.0f%%", 100*report.Bottleneck.Shares[2]),
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}
