// Starline decides where to put buffer space in a production line.
// Run "starline --help" for its usage.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/term"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/repl"
)

const usage = `Starline decides where to put buffer space in a production line.

Usage:
  starline                       open the REPL
  starline FILE.star [ARG...]    run a script; the arguments are in the list argv
  starline -c CODE [ARG...]      run one string
  starline - [ARG...]            run standard input, as a pipe does too
  starline -i FILE.star          run, then open the REPL with the script's variables
  starline examples [NAME]       list the bundled scripts, or print one
  starline optimize FILE ...     a spreadsheet in, an allocation out; see its --help

Options:
  --shard I/N     compute share I of N of a checkpointed sweep, and stop
  --shard slurm   take I and N from a Slurm job array
  --refresh       compute again the checkpointed cases that another revision
                  of the solvers stored
  -h, --help      print this
  --version       print the version

Exit status: 0 success, 1 error in a script or its data, 2 wrong usage, 130 interrupted.
`

const (
	statusError       = 1
	statusUsage       = 2
	statusInterrupted = 130
)

// A usageError is a fault in the command line.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	// Scripts make much short-lived garbage, and each collection takes time from
	// all workers. This makes them rare; it is never touched, so it takes no memory.
	ballast := make([]byte, 64<<20)
	watchTermination()
	err := dispatch(os.Args[1:])
	status := report(err)
	runtime.KeepAlive(ballast)
	if errors.Is(err, context.Canceled) {
		die(os.Interrupt)
	}
	os.Exit(status)
}

// report prints err, and returns the exit status for it.
func report(err error) int {
	var exit *starlib.Exit
	var wrong usageError
	switch {
	case err == nil:
		return 0
	case errors.As(err, &exit):
		return exit.Status
	case errors.As(err, &wrong):
		fmt.Fprintf(os.Stderr, "starline: %v\nTry starline --help.\n", err)
		return statusUsage
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "interrupted")
		return statusInterrupted
	}
	fmt.Fprintln(os.Stderr, err)
	return statusError
}

func dispatch(args []string) error {
	if len(args) > 0 && args[0] == "optimize" {
		return optimize(args[1:])
	}
	if len(args) > 0 && args[0] == "examples" {
		return examples(args[1:])
	}
	flags := newFlags()
	flags.SetInterspersed(false) // what follows the script is the script's
	code, interactive := flags.StringP("code", "c", "", ""), flags.BoolP("interactive", "i", false, "")
	shard, showVersion := flags.String("shard", "", ""), flags.Bool("version", false, "")
	refresh := flags.Bool("refresh", false, "")
	if done, err := parse(flags, endFlagsAfterCode(flags, args), usage); done {
		return err
	}
	if *showVersion {
		fmt.Println("starline", starlib.Version())
		return nil
	}

	options := starlib.Options{Args: flags.Args(), Refresh: *refresh, Rescue: true}
	var script func(context.Context, *starlib.Engine) error
	switch first := flags.Arg(0); {
	case flags.Changed("code"):
		script = func(ctx context.Context, e *starlib.Engine) error {
			return e.Run(ctx, "<code>", strings.NewReader(*code))
		}
	case first == "-" || flags.NArg() == 0 && !*interactive && !term.IsTerminal(int(os.Stdin.Fd())):
		options.Args = options.Args[min(1, flags.NArg()):]
		script = runStandardInput
	case flags.NArg() > 0:
		options.Args = options.Args[1:]
		script = func(ctx context.Context, e *starlib.Engine) error { return runFile(ctx, e, first) }
	}
	if flags.Changed("shard") {
		var err error
		if options.Shard, err = starlib.ParseShard(*shard); err != nil {
			return usageErrorf("--shard: %v", err)
		} else if script == nil || *interactive {
			return usageErrorf("--shard needs a script, and no REPL")
		}
	}
	return run(starlib.New(options), script, *interactive)
}

func runFile(ctx context.Context, engine *starlib.Engine, path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".tsv", ".xlsx":
		return usageErrorf("%s is not a script; for a spreadsheet write: starline optimize %[1]s", path)
	}
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) && bundledName(path) != "" {
		return fmt.Errorf("%s: no such file; to get the bundled one, write: starline examples %[2]s > %[2]s", path, bundledName(path))
	}
	return engine.RunFile(ctx, path)
}

// run runs the script, if any, and then the REPL if there was none or it is asked for.
func run(engine *starlib.Engine, script func(context.Context, *starlib.Engine) error, interactive bool) error {
	options := repl.Options{History: historyPath(), Interruptible: interruptible, Suspending: suspending}
	watchInterrupts() // or one from outside would leave the terminal raw
	if script == nil {
		options.Greeting = "Starline " + starlib.Version() + ". help() lists the builtins; Ctrl-D leaves.\nTry: optimize(line([1.0, 1.2, 0.8, 1.1]), 10)"
		return repl.Run(engine, options)
	}
	ctx, done := interruptible()
	err := script(ctx, engine)
	done()
	if stopped := new(starlib.Interrupted); errors.As(err, &stopped) && stopped.Best != nil {
		if stopped.Best.Type() == "table" {
			fmt.Fprintln(os.Stderr, "\nThe finished cases:")
		} else {
			fmt.Fprintln(os.Stderr, "\nThe best so far:")
		}
		engine.Set("_", stopped.Best)
		err = errors.Join(err, engine.Print(stopped.Best))
	}
	if !interactive {
		return err
	}
	report(err)
	return repl.Run(engine, options)
}

func historyPath() string {
	if path, set := os.LookupEnv("STARLINE_HISTORY"); set {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".starline_history")
}
