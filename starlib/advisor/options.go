package advisor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
)

// Options are the command's arguments.
type Options struct {
	Path, Sheet string

	Reading *linefile.Options // what else settles the file, if anything; its sheet is that above

	// At most one of these is set. With none, the file's own slots are redistributed.
	Slots  *int
	Budget *float64
	Target *Target
	Spend  *float64 // new money, for the file's options and more slots

	Seed   uint64
	Effort float64 // scales the work; 0 means 1
	JSON   bool    // print JSON in place of the text
	Output string  // a file to write as well: .csv, .xlsx or .md for the line, .html, .json or .txt for the report

	Annotate string // a copy of the input to write, with the proposed buffers

	Spread   *advice.Spread // how far the inputs may be off; nil means as usual
	Measured *Target        // today's real output, if known
	Shift    time.Duration  // the length of one, or 0
	Hours    float64        // that the line runs in a year, or 0
	Margin   float64        // on each further part, or 0
}

// A Target is a throughput.
type Target struct {
	Parts float64
	Per   string // a unit of time, PerShift, or "" for the file's
}

// PerShift is the period of a throughput whose length the options give.
const PerShift = "shift"

var targetPattern = regexp.MustCompile(`^\s*([^/\s]+)\s*(?:/\s*(\w+))?\s*$`)

// ParseTarget reads a throughput such as "0.02" or "72/h".
func ParseTarget(text string) (*Target, error) {
	if m := targetPattern.FindStringSubmatch(text); m != nil {
		parts, err := strconv.ParseFloat(m[1], 64)
		if err == nil && parts > 0 && !math.IsInf(parts, 0) && (m[2] == "" || m[2] == PerShift || linefile.Seconds(m[2]) > 0) {
			return &Target{parts, m[2]}, nil
		}
	}
	return nil, fmt.Errorf("got %q, want a positive throughput such as 0.02 or 72/h (also /s, /min, /d or /shift)", text)
}

func (o Options) fileOptions() (reading linefile.Options) {
	if o.Reading != nil {
		reading = *o.Reading
	}
	reading.Sheet = o.Sheet
	return reading
}

// ParseShift reads the length of a shift, such as "7.5h" or "7h30m".
func ParseShift(text string) (time.Duration, error) {
	length, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(text))
	if err != nil || length < time.Minute || length > 7*24*time.Hour {
		return 0, fmt.Errorf("got %q, want a time with its unit, such as 7.5h or 450min", text)
	}
	return length, nil
}

// ParseSpread reads cvs such as "times=5%" or, for all inputs, "0.1".
func ParseSpread(texts []string) (*advice.Spread, error) {
	spread := advice.Spread{}
	for _, text := range texts {
		inputs := advice.Inputs()
		name, value, named := strings.Cut(text, "=")
		if value = strings.TrimSpace(cmp.Or(value, name)); named {
			inputs = []advice.Input{advice.Input(strings.ToLower(strings.TrimSpace(name)))}
		}
		cv, err := strconv.ParseFloat(strings.TrimSuffix(value, "%"), 64)
		if err != nil {
			return nil, fmt.Errorf("got %q, want an input and a share, such as times=0.05 or times=5%%", text)
		} else if strings.HasSuffix(value, "%") {
			cv /= 100
		}
		for _, input := range inputs {
			spread[input] = []float64{cv}
		}
	}
	return &spread, errors.Unwrap(spread.Check(1))
}
