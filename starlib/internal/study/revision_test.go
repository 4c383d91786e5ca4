package study_test

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
	"github.com/starline-lab/starline/starlib/internal/study"
)

// digests holds, for each revision from 1, a digest of what testdata/results.txt prints. Never change one that is released.
var digests = []string{
	"e781ae3bbfb09981",
	"544835eb4a7a5b83",
}

// TestRevision fails when a solver's results change. It also shows that they are the same with -tags purego and, to nine digits, on arm64.
func TestRevision(t *testing.T) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" || testing.Short() {
		t.Skip("slow, and other architectures have not been compared")
	}
	got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(scripttest.MustRun(t, scripttest.Read(t, "testdata/results.txt")))))
	if len(digests) != study.Revision || digests[study.Revision-1] != got {
		t.Errorf("the solvers' results are not those of revision %d: raise study.Revision, and add the digest %q", study.Revision, got)
	}
}

// restamp gives the checkpoint's files another revision, or none.
func restamp(t *testing.T, directory, revision string) {
	paths, _ := filepath.Glob(directory + "/*")
	for _, path := range paths {
		scripttest.Write(t, path, strings.Replace(scripttest.Read(t, path), fmt.Sprintf(`,"revision":%d`, study.Revision), revision, 1))
	}
}

func refreshed(t *testing.T, code string) string {
	engine, output := scripttest.NewEngine(starlib.Options{Refresh: true})
	if err := engine.Run(t.Context(), "test.star", strings.NewReader(code)); err != nil {
		t.Fatal(err)
	}
	return output.String()
}

func TestCasesOfAnotherRevisionAreCountedAndCanBeRefreshed(t *testing.T) {
	for _, revision := range []string{"", `,"revision":9999`} {
		t.Chdir(t.TempDir())
		scripttest.MustRun(t, strings.Replace(fiveCases, "range(5)", "range(3)", 1))
		restamp(t, "saved", revision)
		for _, dots := range []string{"\n..[", "\n["} {
			if output := scripttest.MustRun(t, fiveCases); !regexp.MustCompile(`warning: 3 cases .* another revision .* --refresh`).MatchString(output) || !strings.Contains(output, dots) {
				t.Errorf("got %s", output)
			}
		}
		if output := refreshed(t, fiveCases); !strings.Contains(output, "\n...[") || strings.Contains(output, "warning") {
			t.Errorf("got %s", output)
		}
		if output := scripttest.MustRun(t, fiveCases); !strings.Contains(output, "\n[") || strings.Contains(output, "warning") {
			t.Errorf("got %s", output)
		}
	}
}

func TestACaseThatUsedAnOldOneIsOldToo(t *testing.T) {
	t.Chdir(t.TempDir())
	const inner = "def inner(n): return len(sweep(lambda i: i, i=range(n), checkpoint='inner'))\n"
	const outer = inner + "sweep(inner, n=[2], checkpoint='outer')"
	scripttest.MustRun(t, inner+"inner(2)")
	restamp(t, "inner", "")
	scripttest.MustRun(t, outer)
	if output := scripttest.MustRun(t, outer); !strings.Contains(output, "1 case of inner in outer came from another revision") {
		t.Errorf("got %s", output)
	}
	refreshed(t, outer)
	if output := scripttest.MustRun(t, outer); strings.Contains(output, "warning") {
		t.Errorf("got %s", output)
	}
}
