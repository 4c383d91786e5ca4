package pyfmt_test

import (
	"os"
	"strings"
	"testing"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestFormatsMatchPython(t *testing.T) {
	data, err := os.ReadFile("testdata/python.txt")
	if err != nil {
		t.Fatal(err)
	}
	engine, _ := scripttest.NewEngine(starlib.Options{})
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		expression, want, _ := strings.Cut(line, "\t")
		if got, err := engine.Eval(t.Context(), expression); err != nil || got != starlark.String(want[1:len(want)-1]) {
			t.Errorf("%s = %v, %v; want %s", expression, got, err, want)
		}
	}
}
