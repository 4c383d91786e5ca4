package main

import (
	"cmp"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/advisor"
)

const optimizeUsage = `Propose buffers for the line in a CSV, TSV, Markdown, .xlsx or .ods file,
or for the variable plant of a .star script.

Usage:
  starline optimize FILE [options]

Without --slots, --budget, --spend or --target it moves the file's own slots.
For a sample file, run: starline examples sample-line.csv > line.csv
For routes, crews and options: starline examples sample-plant.md > plant.md

Options:
  --slots N             place N slots
  --budget AMOUNT       place slots that cost at most this in all
  --spend AMOUNT        buy the best of the file's options, and more slots
  --target THROUGHPUT   reach it at the least cost, with any options: in parts
                        per unit of the file's cycle time, or as in 72/h
  --spread INPUT=X      how far times, cv, mtbf or mttr may be off, as in
                        times=5%; by default 3% for times, and else 25%
  --measured THROUGHPUT today's real output, to set beside the model's
  --shift TIME          its length, as in 7.5h; allows 450/shift, and gives the
                        chance that a shift makes the target
  --hours N             that the line runs in a year; gives the extra parts
  --margin AMOUNT       on each further part; gives the money and the payback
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
	measured, shift, spreads := flags.String("measured", "", ""), flags.String("shift", "", ""), flags.StringSlice("spread", nil, "")
	flags.Float64Var(&options.Hours, "hours", 0, "")
	flags.Float64Var(&options.Margin, "margin", 0, "")
	budget, spend, cv := flags.Float64("budget", 0, ""), flags.Float64("spend", 0, ""), flags.Float64("cv", 0, "")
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
	case flags.Changed("spend") && (flags.Changed("slots") || flags.Changed("budget") || flags.Changed("target")):
		return usageErrorf("give only one of --slots, --budget, --spend and --target")
	case !(*spend >= 0 && *spend <= math.MaxFloat64):
		return usageErrorf("--spend: got %g, want an amount that is not negative", *spend)
	case !(*cv >= 0 && *cv <= core.MaxCV):
		return usageErrorf("--cv: got %g, want 0 to 10, such as 0.2 for twenty percent", *cv)
	case !(*budget >= 0 && *budget <= math.MaxFloat64):
		return usageErrorf("--budget: got %g, want an amount that is not negative", *budget)
	case flags.Changed("hours") && !(options.Hours > 0 && options.Hours <= 366*24):
		return usageErrorf("--hours: got %g, want the hours in a year, such as 4000", options.Hours)
	case flags.Changed("margin") && !(options.Margin > 0 && options.Margin <= 1e100):
		return usageErrorf("--margin: got %g, want a positive amount", options.Margin)
	case flags.Changed("margin") && !flags.Changed("hours"):
		return usageErrorf("--margin needs --hours, those that the line runs in a year")
	case flags.Changed("spend"):
		options.Spend = spend
	case flags.Changed("budget"):
		options.Budget = budget
	case flags.Changed("slots"):
		n, err := strconv.Atoi(*slots)
		if options.Slots = &n; err != nil || n < 0 {
			return usageErrorf("--slots: got %q, want a whole number that is not negative", *slots)
		}
	}
	err = cmp.Or(parseIfGiven(flags, "target", *target, advisor.ParseTarget, &options.Target), parseIfGiven(flags, "measured", *measured, advisor.ParseTarget, &options.Measured),
		parseIfGiven(flags, "shift", *shift, advisor.ParseShift, &options.Shift), parseIfGiven(flags, "spread", *spreads, advisor.ParseSpread, &options.Spread))
	for _, t := range []*advisor.Target{options.Target, options.Measured} {
		if err == nil && t != nil && t.Per == advisor.PerShift && options.Shift == 0 {
			err = usageErrorf("a throughput per shift needs the length of one, as in --shift 7.5h")
		}
	}
	if err != nil {
		return err
	}
	if options.Path = flags.Arg(0); flags.Changed("cv") {
		options.Reading.CV = cv
	}
	ctx, done := interruptible()
	defer done()
	return advisor.Run(ctx, options, os.Stdout, os.Stderr)
}

func parseIfGiven[Text, Value any](flags *pflag.FlagSet, name string, text Text, parse func(Text) (Value, error), into *Value) (err error) {
	if !flags.Changed(name) {
		return nil
	} else if *into, err = parse(text); err != nil {
		return usageErrorf("--%s: %v", name, err)
	}
	return nil
}
