package render

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
)

// Count returns n with thousands separators and a noun, as in "1,200 slots".
func Count(n int64, noun string) string {
	digits := strconv.FormatInt(n, 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if n != 1 {
		noun += "s"
	}
	return digits + " " + noun
}

// Duration returns d to three digits.
func Duration(d time.Duration) string {
	switch {
	case d < 999500*time.Nanosecond:
		return fmt.Sprintf("%.3g µs", d.Seconds()*1e6)
	case d < 999500*time.Microsecond:
		return fmt.Sprintf("%.3g ms", d.Seconds()*1e3)
	case d < time.Minute:
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
	return d.Round(time.Second).String()
}

// Allocation returns buffers as a list of at most width columns.
func Allocation(buffers []int, width int) string {
	text := strings.ReplaceAll(fmt.Sprint(buffers), " ", ", ")
	if len(text) > width {
		text = text[:strings.LastIndexAny(text[:max(width-2, 1)], " [")+1] + "…]"
	}
	return text
}

// Throughput returns an evaluation's throughput with its error and unit.
func Throughput(e *core.Evaluation) string {
	text := func(scale float64) string {
		if e.HasError && e.Error > 1e-7*e.Throughput {
			return fmt.Sprintf("%.5g ± %.2g", scale*e.Throughput, scale*e.Error)
		}
		return fmt.Sprintf("%.6g", scale*e.Throughput)
	}
	unit := e.Line.TimeUnit()
	if seconds := linefile.Seconds(unit); seconds > 0 && seconds < 3600 {
		return fmt.Sprintf("%s per hour (%.6g per %s)", text(3600/seconds), e.Throughput, unit)
	} else if unit != "" {
		return text(1) + " per " + Printable(unit)
	}
	return text(1)
}

// Model names an evaluator together with the kind of number that it gives.
func Model(evaluator string) string {
	switch evaluator {
	case "decompose":
		return "decompose (an approximation)"
	case "exact":
		return "exact (the Markov chain)"
	}
	return Printable(evaluator)
}

// StationName returns a station's name, or else its index.
func StationName(line *core.Line, i int) string {
	if name := line.Station(i).Name; name != "" {
		return Printable(name)
	}
	return strconv.Itoa(i)
}
