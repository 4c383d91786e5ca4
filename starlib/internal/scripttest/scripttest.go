// Package scripttest serves tests only: it runs scripts in a whole engine.
package scripttest

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarktest"

	"github.com/starline-lab/starline/starlib"
)

// NewEngine returns an engine and all that it writes.
func NewEngine(options starlib.Options) (*starlib.Engine, *bytes.Buffer) {
	output := new(bytes.Buffer)
	options.Stdout, options.Stderr = output, output
	return starlib.New(options), output
}

// Run runs code as the script test.star, and returns all that it writes.
func Run(t testing.TB, code string) (string, error) {
	engine, output := NewEngine(starlib.Options{})
	err := engine.Run(t.Context(), "test.star", strings.NewReader(code))
	return output.String(), err
}

// MustRun is Run for code that must succeed.
func MustRun(t testing.TB, code string) string {
	t.Helper()
	output, err := Run(t, code)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// Register adds a builtin.
func Register(t testing.TB, engine *starlib.Engine, name, signature string, do func(*starlib.Call) (starlark.Value, error)) {
	if err := engine.Register(starlib.Builtin{Name: name, Signature: signature, Run: do}); err != nil {
		t.Fatal(err)
	}
}

// Write writes a file, and the directories that it needs.
func Write(t testing.TB, path, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// Read returns a file's content.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// InScratch makes the working directory and the temporary one new, empty ones.
func InScratch(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", t.TempDir())
}

// RunTestdata runs the package's testdata/*.star, which start with assert = testing().
func RunTestdata(t *testing.T) {
	directory, _ := filepath.Abs("testdata")
	paths, _ := filepath.Glob(filepath.Join(directory, "*.star"))
	if len(paths) == 0 {
		t.Fatal("no test files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			InScratch(t)
			engine, _ := NewEngine(starlib.Options{})
			Register(t, engine, "testing", "", func(c *starlib.Call) (starlark.Value, error) {
				starlarktest.SetReporter(c.Thread, t)
				module, err := starlarktest.LoadAssertModule()
				return module["assert"], err
			})
			if err := engine.RunFile(t.Context(), path); err != nil {
				t.Fatal(err)
			}
		})
	}
}
