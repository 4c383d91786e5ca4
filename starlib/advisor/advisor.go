// Package advisor is the command "starline optimize": a spreadsheet in, an allocation out.
package advisor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/progress"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// Options are the command's arguments.
type Options struct {
	Path, Sheet string

	// At most one of these is set. With neither, the file's own slots are redistributed.
	Slots  *int
	Target *Target

	Seed   uint64
	Effort float64 // scales the work; 0 means 1
	JSON   bool    // print JSON in place of the text
	Output string  // a file to write as well: .csv, .xlsx or .md for the line, .json or .txt for the report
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
	file, err := linefile.Read(ctx, options.Path, options.Sheet)
	if err != nil {
		return err
	}
	console := progress.NewConsole(stdout, stderr)
	for _, warning := range file.Warnings {
		console.Warn(options.Path + ": " + warning)
	}
	r := &report{Options: options, file: file}
	reporter, end := console.Begin("optimize")
	err = r.compute(core.WithProgress(ctx, reporter))
	if end(); r.advice == nil {
		return err
	}
	text := r.text(render.StyleOf(stdout))
	if options.JSON {
		text = r.json()
	}
	if err = errors.Join(err, console.Print(text)); err != nil || options.Output == "" {
		return err
	}
	return r.save()
}

func (o Options) outputType() string { return strings.ToLower(filepath.Ext(o.Output)) }

// checkOutput finds a bad output file before any work is done.
func (o Options) checkOutput() error {
	if o.Output == "" {
		return nil
	}
	if o.outputType() != ".txt" && table.CheckType(o.Output) != nil {
		return fmt.Errorf("unknown file type %q in %s; use .csv, .xlsx, .md, .json or .txt", o.outputType(), o.Output)
	}
	input, _ := os.Stat(o.Path)
	if output, err := os.Stat(o.Output); err == nil && os.SameFile(input, output) {
		return fmt.Errorf("--output would overwrite the input %s; choose another name", o.Path)
	}
	return atomicfile.Check(o.Output)
}

// A report is the command's result.
type report struct {
	Options
	file   *linefile.File
	target float64 // in the line's unit, or 0
	advice *advice.Advice
}

func (r *report) compute(ctx context.Context) (err error) {
	line := r.file.Line
	if r.Target != nil {
		if r.target = r.Target.Parts; r.Target.Per != "" {
			if r.target *= linefile.Seconds(line.TimeUnit()) / linefile.Seconds(r.Target.Per); r.target == 0 {
				return fmt.Errorf("%s names no known unit of time, so give --target as a plain number", r.Path)
			}
		}
	} else if r.Slots == nil && line.Buffers() == nil {
		return fmt.Errorf("%s has no buffers to redistribute; give --slots N or --target THROUGHPUT", r.Path)
	}
	request := advice.Request{Line: line, Throughput: r.target, Seed: r.Seed, Effort: r.Effort}
	if r.Target == nil {
		request.Slots = r.Slots
	}
	r.advice, err = advice.Advise(ctx, request)
	if fault := new(core.ParamError); errors.As(err, &fault) && fault.Param == "throughput" {
		err = fmt.Errorf("--target: %w%s", fault.Cause, r.inHours())
	}
	return err
}

// inHours helps the user who meant a target per hour.
func (r *report) inHours() string {
	line := r.file.Line
	seconds := linefile.Seconds(line.TimeUnit())
	if seconds == 0 || seconds >= 3600 {
		return ""
	}
	return fmt.Sprintf(" per %s, or %.5g per hour (a target per hour is written as in 60/h)", line.TimeUnit(), line.Capacity()*3600/seconds)
}

func (r *report) save() error {
	var text string
	switch r.outputType() {
	case ".json":
		text = r.json()
	case ".txt":
		text = r.text(render.Plain)
	default:
		return r.table().Save(r.Output)
	}
	return atomicfile.Write(r.Output, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
