package main

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/scripts"
	"github.com/starline-lab/starline/starlib/advisor"
)

const optimizeUsage = `Propose buffers for the line in a CSV, TSV, Markdown, .xlsx or .ods file,
or for the variable plant of a .star script.

Usage:
  starline optimize FILE [options]

Without --slots, --budget or --target it redistributes the file's own buffers.
For a sample file, run: starline examples sample-line.csv > line.csv
For routes, crews and breaks: starline examples sample-plant.md > plant.md

Options:
  --slots N             place N slots
  --budget AMOUNT       place slots that cost at most this in all
  --target THROUGHPUT   reach it at the least cost: in parts per unit of the
                        file's cycle time, or with a unit, as in 72/h
  --json                print the report as JSON
  --output FILE         also write the report (.html, .json, .txt), or the line
                        with the proposed buffers (.csv, .xlsx, .md)
  --annotate COPY       also write your own CSV file or workbook, with a column
                        "Proposed buffer"
  --sheet NAME          the sheet of a workbook
  --column TITLE=KEY    say what a column is, as in Operators=machines, or
                        leave it out with TITLE=ignore; may be repeated
  --where TITLE=VALUE   read only those rows; may be repeated
  --cv X                for the stations that the file gives no variability
  --strict              stop at whatever is not modelled or has to be assumed
  --effort X            scale the work of the search; 1 by default
  --seed N              for the simulation; 0 by default
`

func optimize(args []string) (err error) {
	options := advisor.Options{Reading: new(linefile.Options)}
	flags := newFlags()
	slots, target := flags.String("slots", "", ""), flags.String("target", "", "")
	flags.BoolVar(&options.JSON, "json", false, "")
	flags.StringVarP(&options.Output, "output", "o", "", "")
	flags.StringVar(&options.Sheet, "sheet", "", "")
	flags.StringVar(&options.Annotate, "annotate", "", "")
	flags.Var(&pairs{&options.Reading.Columns, strings.LastIndex}, "column", "")
	flags.Var(&pairs{&options.Reading.Where, strings.Index}, "where", "")
	flags.BoolVar(&options.Reading.Strict, "strict", false, "")
	budget, cv := flags.Float64("budget", 0, ""), flags.Float64("cv", 0, "")
	flags.Var((*seed)(&options.Seed), "seed", "")
	flags.Float64Var(&options.Effort, "effort", 1, "")
	if done, err := parse(flags, args, optimizeUsage); done {
		return err
	}
	switch {
	case flags.NArg() != 1:
		return usageErrorf("optimize needs one file, got %d", flags.NArg())
	case !(options.Effort > 0 && options.Effort <= search.MaxEffort):
		return usageErrorf("--effort: got %g, want a positive number up to %d", options.Effort, search.MaxEffort)
	case flags.Changed("slots") && flags.Changed("target"):
		return usageErrorf("give --slots or --target, not both")
	case flags.Changed("budget") && (flags.Changed("slots") || flags.Changed("target")):
		return usageErrorf("give only one of --slots, --budget and --target")
	case !(*cv >= 0 && *cv <= core.MaxCV):
		return usageErrorf("--cv: got %g, want 0 to 10, such as 0.2 for twenty percent", *cv)
	case !(*budget >= 0 && *budget <= math.MaxFloat64):
		return usageErrorf("--budget: got %g, want an amount that is not negative", *budget)
	case flags.Changed("budget"):
		options.Budget = budget
	case flags.Changed("slots"):
		n, err := strconv.Atoi(*slots)
		if options.Slots = &n; err != nil || n < 0 {
			return usageErrorf("--slots: got %q, want a whole number that is not negative", *slots)
		}
	case flags.Changed("target"):
		if options.Target, err = advisor.ParseTarget(*target); err != nil {
			return usageErrorf("--target: %v", err)
		}
	}
	if options.Path = flags.Arg(0); flags.Changed("cv") {
		options.Reading.CV = cv
	}
	ctx, done := interruptible()
	defer done()
	return advisor.Run(ctx, options, os.Stdout, os.Stderr)
}

// bundledName returns the bundled file with that name, with or without its extension, or "".
func bundledName(name string) string {
	entries, _ := scripts.Files.ReadDir(".")
	for _, entry := range entries {
		if file := entry.Name(); name == file || name+path.Ext(file) == file {
			return file
		}
	}
	return ""
}

func examples(args []string) error {
	if len(args) > 1 {
		return usageErrorf("examples takes one name, got %d", len(args))
	}
	if len(args) == 1 && args[0] != "--help" && args[0] != "-h" {
		data, err := scripts.Files.ReadFile(bundledName(args[0]))
		if err != nil {
			return usageErrorf("there is no example %q; starline examples lists them", args[0])
		}
		_, err = os.Stdout.Write(data)
		return err
	}
	entries, _ := scripts.Files.ReadDir(".")
	for _, entry := range entries {
		data, _ := fs.ReadFile(scripts.Files, entry.Name())
		for line := range strings.Lines(string(data)) {
			if summary, ok := strings.CutPrefix(line, "# "); ok {
				fmt.Printf("%-20s %s", strings.TrimSuffix(entry.Name(), ".star"), summary)
				break
			}
		}
	}
	fmt.Println("\nPrint one: starline examples quickstart\nRun one:   starline examples quickstart | starline")
	return nil
}
