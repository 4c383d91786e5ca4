package builtins

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/starline-lab/starline/scripts"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/study"
)

var update = flag.Bool("update", false, "rewrite the generated parts of the manual")

func newEngine(stdout, stderr io.Writer) *engine.Engine {
	e := engine.New(stdout, stderr, scripts.Files)
	Register(e, new(study.Runner), nil)
	return e
}

// expectPage requires a page to have the given text, or gives it that under -update.
func expectPage(t *testing.T, path, want string) {
	if got, _ := os.ReadFile(path); string(got) == want {
		return
	}
	if !*update {
		t.Fatalf("%s is out of date; check what go test ./starlib/internal/builtins -run Manual -update changes", path)
	}
	if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestManualListsTheBuiltins(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Builtins\n\nThis page is generated from the declarations, and `help()` shows the same.\n")
	order, byTopic := topics(newEngine(io.Discard, io.Discard))
	for _, topic := range order {
		fmt.Fprintf(&page, "\n## %s\n", topic)
		if topic == "Searches" {
			fmt.Fprintf(&page, "\n```\n%s\n```\n", searchesTopic)
		}
		for _, d := range byTopic[topic] {
			fmt.Fprintf(&page, "\n### %s\n\n```\n%s\n\n%s\n```\n```python\n%s\n```\n", d.Name, heading(d, 80), strings.TrimSuffix(d.Doc, searchDoc), d.Example)
		}
	}
	expectPage(t, "../../../docs/builtins.md", page.String())
}

func TestEachExampleRunsByItself(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, d := range newEngine(io.Discard, io.Discard).Builtins() {
		var warnings bytes.Buffer
		_, _, err := newEngine(io.Discard, &warnings).Run(t.Context(), lang.Source{Name: d.Name, Text: d.Example})
		if err != nil || warnings.Len() > 0 || !strings.Contains(d.Example, d.Name+"(") {
			t.Errorf("the example of %s: %v %s", d.Name, err, &warnings)
		}
	}
}

var codeBlock = regexp.MustCompile("(?s)```python\n(.*?)```\n(```text\n.*?```\n)?")

// TestManualRuns runs each page's code from top to bottom. A text block right
// after the code must be its output.
func TestManualRuns(t *testing.T) {
	root, _ := filepath.Abs("../../..")
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	for _, path := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			page, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			var output bytes.Buffer
			e := newEngine(&output, &output)
			expectPage(t, path, codeBlock.ReplaceAllStringFunc(string(page), func(block string) string {
				parts := codeBlock.FindStringSubmatch(block)
				output.Reset()
				if _, _, err := e.Run(t.Context(), lang.Source{Name: path, Text: parts[1], Interactive: true}); err != nil {
					t.Error(err)
				}
				if parts[2] == "" {
					return block
				}
				return "```python\n" + parts[1] + "```\n```text\n" + output.String() + "```\n"
			}))
			for _, link := range regexp.MustCompile(`\]\(([^)#]+)`).FindAllStringSubmatch(string(page), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
					t.Errorf("a broken link: %v", err)
				}
			}
		})
	}
}
