package chart_test

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestPlots(t *testing.T) {
	t.Chdir(t.TempDir())
	text := scripttest.MustRun(t, `rows = [{"n": n, "y": pow(10, n) * k, "e": 0.5, "k": "<k%d>" % k} for n in range(4) for k in [1, 3]]
best = anneal(line(400), 1200, max_evaluations=4000)
for save in [None, "p.png", "p.pdf", "p.svg"]:
    plot(best, save=save)
    plot(best, kind="trace", save=save)
    plot(best.evaluation, save=save)
    plot([{"x": 5, "y": 5}], save=save)
    plot(rows, x="k", y="n", save=save)
    plot(rows, x="n", y="y", by="k", error="e", log_y=True, title="A & B", save=save)`)
	for _, want := range []string{"y (log scale)", "1000 ┤", "● <k1>  ○ <k3>", "█ busy  ▓ blocked  ░ starved", "buffer after station"} {
		if !strings.Contains(text, want) {
			t.Errorf("the terminal's plots lack %q:\n%s", want, text)
		}
	}
	for line := range strings.Lines(text) {
		if len([]rune(line)) > 81 {
			t.Errorf("too wide: %s", line)
		}
	}
	if _, err := png.Decode(strings.NewReader(scripttest.Read(t, "p.png"))); err != nil || !strings.HasPrefix(scripttest.Read(t, "p.pdf"), "%PDF") {
		t.Errorf("the PNG or PDF is not one: %v", err)
	}
	var labels bytes.Buffer
	for decoder := xml.NewDecoder(strings.NewReader(scripttest.Read(t, "p.svg"))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		} else if data, ok := token.(xml.CharData); ok {
			labels.Write(data)
		}
	}
	if got := labels.String(); !strings.Contains(got, "A & B") || !strings.Contains(got, "<k3>") || !strings.Contains(got, "1000") {
		t.Errorf("the SVG's labels are %q", strings.Fields(got))
	}
}

func TestFiguresKeepTheirText(t *testing.T) {
	t.Chdir(t.TempDir())
	draw := func(title, path string) string {
		return scripttest.MustRun(t, fmt.Sprintf(`plot([{"x": "a\x01b", "y": 1}], title=%q, y_label="\x1b", save=%q)`, title, path))
	}
	if warnings := draw("Säge µs…", "p.pdf") + draw("Säge µs…", "p.png") + draw("旋盤", "p.svg"); warnings != "" {
		t.Errorf("got %s", warnings)
	}
	if err := xml.Unmarshal([]byte(scripttest.Read(t, "p.svg")), new(struct{})); err != nil {
		t.Error(err)
	}

	// The PDF's pages are compressed, and hold their text in UTF-16.
	var pages, want []byte
	for _, stream := range strings.Split(scripttest.Read(t, "p.pdf"), "stream\n") {
		if reader, err := zlib.NewReader(strings.NewReader(stream)); err == nil {
			page, _ := io.ReadAll(reader)
			pages = append(pages, page...)
		}
	}
	for _, r := range "Säge µs…" {
		want = append(want, byte(r>>8), byte(r))
	}
	if !bytes.Contains(pages, want) {
		t.Error("the PDF lacks its title")
	}
	for _, path := range []string{"p.png", "p.pdf"} {
		if warning := draw("a旋盤😀旋", path); !strings.Contains(warning, "each of 旋盤😀, which its font lacks") {
			t.Errorf("%s: got %q", path, warning)
		}
	}
}

func TestLongLabelsStayApart(t *testing.T) {
	t.Chdir(t.TempDir())
	scripttest.MustRun(t, `rows = [{"x": "Assembly station number %d of the left line" % j, "y": i + j, "m": "anneal with exponential cooling schedule c=0.%d" % i} for i in [8, 9] for j in [1, 2]]
plot(rows, x="x", y="y", by="m", title="word " * 30, save="t.svg")`)
	figure := scripttest.Read(t, "t.svg")
	for _, want := range []string{"c=0.8<", "c=0.9<", "…1 of", "…2 of"} {
		if !strings.Contains(figure, want) {
			t.Errorf("the figure lacks %q", want)
		}
	}
	if strings.Contains(figure, strings.Repeat("word ", 20)) {
		t.Error("the title is on one line")
	}
}
