// Package advisor is the command "starline optimize": a spreadsheet or a script in, an allocation out.
package advisor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/progress"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// Run prints the report to stdout, and warnings and progress to stderr. If ctx
// ends, it prints the best allocation so far, writes no file, and returns the context's error.
func Run(ctx context.Context, options Options, stdout, stderr io.Writer) error {
	if err := options.checkOutput(); err != nil {
		return err
	}
	console := progress.NewConsole(stdout, stderr)
	warn := func(warnings []string) {
		for _, warning := range warnings {
			console.Warn(options.Path + ": " + warning)
		}
	}
	file, err := options.read(ctx, stderr)
	if fault := new(linefile.Error); errors.As(err, &fault) {
		warn(fault.Warnings)
	}
	if err == nil {
		err = options.doubtDays(file)
	}
	if err != nil {
		return err
	}
	// On a terminal, the report's own warnings would come right after these.
	style := render.StyleOf(stdout)
	warnsFirst := options.JSON || !isTerminal(stdout)
	if warnsFirst {
		warn(file.Warnings)
	}
	r, read := &report{Options: options, file: file, date: time.Now()}, len(file.Warnings)
	if err = r.checkFiles(ctx); err == nil {
		reporter, end := console.Begin("optimize")
		err = r.compute(core.WithProgress(ctx, reporter))
		end()
	}
	if r.advice == nil {
		if !warnsFirst {
			warn(file.Warnings)
		}
		return err
	}
	if warnsFirst {
		warn(file.Warnings[read:])
	}
	text := r.text(style)
	if options.JSON {
		text = r.json()
	}
	if err = errors.Join(err, console.Print(text)); err != nil {
		return err
	}
	return errors.Join(r.save(ctx), r.annotate())
}

// doubtDays adds to what is not modelled that a target per day counts 24 hours, unless the file counts in days too.
func (o Options) doubtDays(file *linefile.File) error {
	day := linefile.Seconds("d")
	if o.Target == nil || linefile.Seconds(o.Target.Per) != day || linefile.Seconds(file.Line.TimeUnit()) == day {
		return nil
	}
	const doubt = "the target's day was taken as 24 hours of work. If the line runs fewer, give --target per hour"
	if o.fileOptions().Strict {
		return fmt.Errorf("%s: a strict reading stops here: %s", o.Path, doubt)
	}
	file.NotModelled, file.Warnings = slices.Insert(file.NotModelled, 0, doubt), slices.Insert(file.Warnings, 0, "not modelled: "+doubt)
	return nil
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
