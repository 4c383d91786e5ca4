// Package advisor is the command "starline optimize": a spreadsheet or a script in, an allocation out.
package advisor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/term"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/progress"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// Options are the command's arguments.
type Options struct {
	Path, Sheet string

	Reading *linefile.Options // what else settles the file, if anything; its sheet is that above

	// At most one of these is set. With none, the file's own slots are redistributed.
	Slots  *int
	Budget *float64
	Target *Target

	Seed   uint64
	Effort float64 // scales the work; 0 means 1
	JSON   bool    // print JSON in place of the text
	Output string  // a file to write as well: .csv, .xlsx or .md for the line, .html, .json or .txt for the report

	Annotate string // a copy of the input to write, with the proposed buffers
}

// A Target is a throughput.
type Target struct {
	Parts float64
	Per   string // a unit of time, or "" for the file's
}

var targetPattern = regexp.MustCompile(`^\s*([^/\s]+)\s*(?:/\s*(\w+))?\s*$`)

// ParseTarget reads a throughput such as "0.02" or "72/h".
func ParseTarget(text string) (*Target, error) {
	if m := targetPattern.FindStringSubmatch(text); m != nil {
		parts, err := strconv.ParseFloat(m[1], 64)
		if err == nil && parts > 0 && !math.IsInf(parts, 0) && (m[2] == "" || linefile.Seconds(m[2]) > 0) {
			return &Target{parts, m[2]}, nil
		}
	}
	return nil, fmt.Errorf("got %q, want a positive throughput such as 0.02 or 72/h (also /s, /min or /d)", text)
}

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
	r := &report{Options: options, file: file}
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

func (o Options) fileOptions() (reading linefile.Options) {
	if o.Reading != nil {
		reading = *o.Reading
	}
	reading.Sheet = o.Sheet
	return reading
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
