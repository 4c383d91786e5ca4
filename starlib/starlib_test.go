package starlib_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// A Go program embeds the engine, and adds a builtin that every search can use.
func Example() {
	engine := starlib.New(starlib.Options{})
	err := engine.Register(starlib.Builtin{
		Name: "profit", Signature: "line, buffers, price=20",
		Doc: "Return the revenue less the cost of the parts in the line.",
		Run: func(c *starlib.Call) (starlark.Value, error) {
			line := c.Line("line")
			buffers, price := c.Buffers("buffers", line), c.Float("price")
			if c.Err() != nil {
				return nil, c.Err()
			}
			e, err := decomp.Evaluator{}.Evaluate(c.Context(), line, buffers)
			if err != nil {
				return nil, err
			}
			return starlark.Float(price*e.Throughput - e.WIP), nil
		},
	})
	if err == nil {
		_, err = engine.Eval(context.Background(), `print(enumerate(line(4), 6, evaluator=profit).buffers)`)
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output: [0, 3, 3]
}

func TestInterruption(t *testing.T) {
	for code, keepsBest := range map[string]bool{
		"stop()\nwhile True: pass":                                                  false,
		"anneal(line(9), 27, on_level=lambda state: stop())":                        true,
		"enumerate(line(9), 27, objective=lambda e: stop() if e.buffers[6] else 1)": true,
		"sweep(lambda i: stop() or exact(line(12), 1).throughput, i=range(4))":      false,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		engine, _ := scripttest.NewEngine(starlib.Options{})
		scripttest.Register(t, engine, "stop", "", func(*starlib.Call) (starlark.Value, error) { cancel(); return starlark.MakeInt(0), nil })
		_, err := engine.Eval(ctx, "x = 1\n"+code+"\nx = 2")
		var interrupted *starlib.Interrupted
		if !errors.As(err, &interrupted) || keepsBest && interrupted.Best == nil {
			t.Errorf("%s: got %v", code, err)
		}
		if got, err := engine.Eval(t.Context(), "x"); err != nil || got.String() != "1" {
			t.Errorf("%s: afterwards x is %v, %v", code, got, err)
		}
	}
}

func TestAPanicIsAnError(t *testing.T) {
	engine, _ := scripttest.NewEngine(starlib.Options{})
	scripttest.Register(t, engine, "crash", "*args, **kwargs", func(*starlib.Call) (starlark.Value, error) { panic("boom") })
	for _, code := range []string{"crash()", "sweep(crash, i=range(4))", "anneal(line(3), 2, evaluator=crash)"} {
		if _, err := engine.Eval(t.Context(), code); err == nil || !strings.Contains(err.Error(), "crash: internal error: boom") {
			t.Errorf("%s: got %v", code, err)
		}
	}
}

// testdata/checkpoint-1 was written in format 1 and must never be regenerated:
// every later release has to read it. Its study prints a dot for each case that it computes.
func TestFormat1StillOpens(t *testing.T) {
	stored, _ := filepath.Abs(filepath.Join("testdata", "checkpoint-1"))
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", os.DirFS(stored)); err != nil {
		t.Fatal(err)
	}
	output := scripttest.MustRun(t, scripttest.Read(t, "study.txt"))
	if !strings.Contains(output, "5 of 5 cases taken") || !strings.Contains(output, "\n[{") || !strings.Contains(output, `"n": 4, "x": 2.6666666666666665`) {
		t.Errorf("got %s", output)
	}
}
