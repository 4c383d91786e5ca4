package render

import (
	"fmt"
	"math"
	"slices"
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

// Digits returns x to the given significant digits, without an exponent or trailing zeros.
func Digits(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// decimalsFor returns the decimals that show a half-width's first digit, and its second after a 1 or a 2, and at most most.
func decimalsFor(halfWidth float64, most int) int {
	if !(halfWidth > 0) {
		return most
	}
	return max(min(-int(math.Floor(math.Log10(halfWidth/3))), most), 0)
}

// roundUp keeps a half-width from showing as less than it is, or as zero.
func roundUp(halfWidth float64, decimals int) float64 {
	unit := math.Pow(10, float64(decimals))
	return math.Ceil(halfWidth*unit*(1-1e-12)) / unit
}

// Interval returns a positive value and its half-width, both to the same decimals and without exponents.
func Interval(value, halfWidth float64) string {
	const mostDigits = 6
	decimals := decimalsFor(halfWidth, mostDigits-1-int(math.Floor(math.Log10(value))))
	return fmt.Sprintf("%.*f ± %.*f", decimals, value, decimals, roundUp(halfWidth, decimals))
}

// certain is an error, as a share of the throughput, that is not worth showing.
const certain = 1e-7

// Gain returns a fraction as a signed percentage, with its half-width unless that is beyond any doubt.
func Gain(gain, halfWidth float64) string {
	if halfWidth < certain {
		return fmt.Sprintf("%+.2f%%", 100*gain)
	}
	decimals := decimalsFor(100*halfWidth, 3)
	return fmt.Sprintf("%+.*f%% ± %.*f%%", decimals, 100*gain, decimals, roundUp(100*halfWidth, decimals))
}

// RoughGain returns a fraction as a signed percentage, to the digits that estimated inputs leave: tenths, and whole ones from 10%.
func RoughGain(gain float64) string {
	if percent := math.Round(1000*gain) / 10; percent == 0 {
		return "0.0%"
	} else if math.Abs(percent) < 10 {
		return fmt.Sprintf("%+.1f%%", percent)
	}
	return fmt.Sprintf("%+.0f%%", 100*gain)
}

// GainRange returns two rough gains, or one if they read the same.
func GainRange(low, high float64) string {
	return strings.Join(slices.Compact([]string{RoughGain(low), RoughGain(high)}), " to ")
}

// Chance returns a share that was counted in a sample, which can never show that something is certain.
func Chance(share float64) string {
	switch {
	case share > 0.975:
		return "over 95%"
	case share < 0.025:
		return "under 5%"
	}
	return fmt.Sprintf("about %.0f%%", 5*math.Round(20*share))
}

// Throughput returns an evaluation's throughput with its error and unit.
func Throughput(e *core.Evaluation) string { return ThroughputTo(6, e) }

// ThroughputTo is [Throughput] with the given digits for a number that shows no error.
func ThroughputTo(digits int, e *core.Evaluation) string {
	text := func(scale float64) string {
		if e.HasError && e.Error > certain*e.Throughput && e.Throughput > 0 {
			return Interval(scale*e.Throughput, scale*e.Error)
		}
		whole := int(math.Log10(max(scale*e.Throughput, 1))) + 1 // digits, which need no exponent up to a million
		return fmt.Sprintf("%.*g", max(digits, min(whole, 6)), scale*e.Throughput)
	}
	unit := e.Line.TimeUnit()
	if seconds := linefile.Seconds(unit); seconds > 0 && seconds < 3600 {
		known := digits
		if e.HasError && e.Error > 0 && e.Throughput > 0 {
			known = min(max(int(math.Floor(math.Log10(e.Throughput))-math.Floor(math.Log10(e.Error)))+1, 2), digits)
		}
		return fmt.Sprintf("%s per hour (%s per %s)", text(3600/seconds), Digits(e.Throughput, known), unit)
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
