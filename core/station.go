package core

import "math"

// Limits on a station. They keep every intermediate result finite.
const (
	MaxMachines  = 10_000
	MaxCV        = 10
	minMagnitude = 1e-100
	maxMagnitude = 1e100
)

// A Station is a group of identical machines that work in parallel.
type Station struct {
	Name string

	// Rate is the parts that one working machine finishes per unit of time, and
	// Time its reciprocal. Set either; [NewLine] fills in the other.
	Rate, Time float64

	// Machines is the number of machines. Zero means one.
	Machines int

	// CV is the coefficient of variation of the gamma-distributed processing
	// time: 1 is exponential, 0 is constant, and 1/√k is Erlang-k.
	CV float64

	// MTBF is the mean working time to a failure, or zero for never. MTTR is the
	// mean time to repair, after which the part resumes. Both are exponential.
	MTBF, MTTR float64
}

// Exponential returns the paper's station: one reliable, exponential machine.
func Exponential(rate float64) Station {
	return Station{Rate: rate, Machines: 1, CV: 1}
}

// Plain reports whether s is one reliable, exponential machine.
func (s Station) Plain() bool { return s.Machines <= 1 && s.CV == 1 && !s.Fails() }

// Fails reports whether the machines of s lose time to breakdowns.
func (s Station) Fails() bool { return s.MTBF > 0 && s.MTTR > 0 }

// Downtime returns the mean time under repair per unit of working time.
func (s Station) Downtime() float64 {
	if !s.Fails() {
		return 0
	}
	return s.MTTR / s.MTBF
}

// Capacity returns the throughput of s when it is never starved or blocked.
func (s Station) Capacity() float64 {
	if !s.Fails() {
		return s.Rate * float64(s.Machines)
	}
	return s.Rate * float64(s.Machines) / (1 + s.Downtime())
}

// Phases returns k if the processing time is Erlang-k, and otherwise 0.
func (s Station) Phases() int {
	shape := 1 / (s.CV * s.CV)
	if k := math.Round(shape); k >= 1 && k <= 1e6 && math.Abs(shape-k) <= 1e-9*k {
		return int(k)
	}
	return 0
}

// completed returns s with its defaults filled in, or the fault of the
// station at the given index.
func (s Station) completed(index int) (Station, error) {
	fault := func(param string, got float64, want string) (Station, error) {
		if s.Name != "" {
			return s, ParamErrorf(param, "station %d (%q): got %g, want %s", index, s.Name, got, want)
		}
		return s, ParamErrorf(param, "station %d: got %g, want %s", index, got, want)
	}
	const positive = "a positive, finite number (1e-100 to 1e100)"
	switch {
	case s.Time != 0 && !usable(s.Time):
		return fault("times", s.Time, positive)
	case s.Time != 0 && s.Rate == 0:
		s.Rate = 1 / s.Time
	case !usable(s.Rate):
		return fault("rates", s.Rate, positive)
	case s.Time == 0:
		s.Time = 1 / s.Rate
	case math.Abs(s.Rate*s.Time-1) > 1e-12:
		return fault("times", s.Time, "the reciprocal of the rate")
	}
	if s.Machines == 0 {
		s.Machines = 1
	}
	switch {
	case s.Machines < 1 || s.Machines > MaxMachines:
		return fault("machines", float64(s.Machines), "1 to 10,000")
	case !(s.CV >= 0 && s.CV <= MaxCV):
		return fault("cv", s.CV, "0 to 10")
	case s.MTBF != 0 && !usable(s.MTBF):
		return fault("mtbf", s.MTBF, positive)
	case s.MTTR != 0 && !usable(s.MTTR):
		return fault("mttr", s.MTTR, positive)
	case s.Downtime() > 1e9:
		return fault("mttr", s.MTTR, "at most 1e9 times the mtbf")
	}
	return s, nil
}

func usable(x float64) bool { return x >= minMagnitude && x <= maxMagnitude }
