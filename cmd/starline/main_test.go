package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this program on the PATH as "starline", so that tests run the real thing.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"starline": main})
}

func TestCommandLine(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// "status N ARG..." runs starline, and requires that exit status.
		"status": func(ts *testscript.TestScript, _ bool, args []string) {
			got := "0"
			if err := ts.Exec("starline", args[1:]...); err != nil {
				got = err.Error()[len("exit status "):]
			}
			if got != args[0] {
				ts.Fatalf("exit status %s, want %s", got, args[0])
			}
		},
	}})
}
