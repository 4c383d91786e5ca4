package starlib

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/textfile"
)

var lineBuiltins = []Builtin{{
	Name: "line", Topic: "Lines",
	Signature: "stations=None, *, rates=None, times=None, names=None, buffers=None, machines=1, cv=1, phases=None, mtbf=None, mttr=None, unit=None",
	Doc: `Make a production line.

stations  how many, each of rate 1; or the list of rates
rates     parts per unit of time, of one working machine
times     mean processing times, in place of rates
names     a list of the stations' names
buffers   the present allocation, which evaluators use when given none
machines  identical machines in parallel
cv        variation of the gamma-distributed time: 1 is exponential, 0 constant
phases    k for Erlang-k times, in place of cv
mtbf      mean working time to a failure; None for never
mttr      mean time to repair, after which the part resumes
unit      the unit of time, such as "s", for display

Each takes one value for all stations, or a list. A line is immutable. It has
each keyword as an attribute, and .capacities, .bottleneck (an index) and
.replace(**keywords).`,
	Example: `shop = line([1.0, 0.5, 1.1], machines=[1, 2, 1], mtbf=50, mttr=4)
print(shop.replace(buffers=[3, 2]))`,
	Run: func(c *Call) (starlark.Value, error) { return buildLine(c, nil) },
}, {
	Name: "read_line", Topic: "Lines", Signature: "path, sheet=None",
	Doc: `Read a line from a CSV, TSV or .xlsx file with a row for each station.

The columns are name, cycle time or rate, machines, cv, MTBF, MTTR and buffer,
in any order; only the time or rate is needed. Units in the headers, such as
"MTBF (h)", are converted to that of the cycle time. sheet names a worksheet.`,
	Example: `table([{"Name": "Saw", "Time (s)": 40}, {"Name": "Mill", "Time (s)": 45}]).save("two.csv")
print(read_line("two.csv"))`,
	Run: readLine,
}}

func readLine(c *Call) (starlark.Value, error) {
	path, sheet := c.String("path"), optional(c, "sheet", toString)
	if c.Err() != nil {
		return nil, c.Err()
	}
	if c.session.fileRead != nil {
		c.session.fileRead(path, fileDigest(path))
	}
	file, err := linefile.Read(c.Context(), path, sheet)
	if err != nil {
		return nil, err
	}
	for _, warning := range file.Warnings {
		c.session.engine.console.Warn(path + ": " + warning)
	}
	return c.session.engine.LineValue(file.Line), nil
}

// fileDigest identifies a line file's content, or returns "" if it cannot be read.
func fileDigest(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	data, err := textfile.ReadAll(file, linefile.MaxSize)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// buildLine makes a line from the call's keywords, laid over old if that is not nil.
func buildLine(c *Call, old *core.Line) (starlark.Value, error) {
	var stations []core.Station
	var buffers []int
	var unit string
	if old != nil {
		stations, buffers, unit = old.Stations(), old.Buffers(), old.TimeUnit()
	} else {
		count, err := countStations(c)
		if err != nil {
			return nil, err
		}
		stations = slices.Repeat([]core.Station{core.Exponential(1)}, count)
	}
	setTimes(c, stations)
	setVariability(c, stations)
	setFailures(c, stations)
	if c.passed("names") && c.Has("names") && starlark.Len(c.Value("names")) != len(stations) || c.Value("names").Type() == "string" {
		c.failf("names", "want a list of %d names, one for each station", len(stations))
	}
	setEach(c, "names", stations, orNone(toString), func(s *core.Station, name string) { s.Name = name })
	setEach(c, "machines", stations, atLeast(1), func(s *core.Station, machines int) { s.Machines = machines })
	if c.passed("unit") {
		unit = optional(c, "unit", toString)
	}
	if c.Err() != nil {
		return nil, c.Err()
	}
	line, err := core.NewLine(stations)
	if err != nil {
		return nil, err
	}
	if c.passed("buffers") {
		if buffers = nil; c.Has("buffers") {
			buffers = c.Buffers("buffers", line)
		}
	}
	if buffers != nil {
		line, err = line.WithBuffers(buffers)
	}
	if err != nil {
		return nil, err
	}
	return c.session.engine.LineValue(line.WithTimeUnit(unit)), nil
}

// countStations takes the number of stations from the first argument or any list.
func countStations(c *Call) (int, error) {
	for _, name := range []string{"stations", "rates", "times", "names", "machines", "cv", "phases", "mtbf", "mttr"} {
		count, blamed := starlark.Len(c.Value(name)), name
		if _, isList := c.Value(name).(starlark.Iterable); isList && name == "stations" {
			blamed = "rates"
		} else if !isList && name == "stations" && c.Has(name) {
			count = c.Int(name)
		} else if !isList {
			continue
		}
		if count < 2 || count > core.MaxStations {
			c.failf(blamed, "a line has at least two stations and at most %d, got %d", core.MaxStations, count)
		}
		return count, c.Err()
	}
	return 0, errors.New("missing argument for stations: give their number, or a list of rates or times")
}

// setEach applies a per-station keyword, if the caller passed it.
func setEach[T any](c *Call, name string, stations []core.Station, convert converter[T], set func(*core.Station, T)) {
	if c.passed(name) {
		for i, value := range read(c, name, oneOrEach(len(stations), "station", convert)) {
			set(&stations[i], value)
		}
	}
}

func setTimes(c *Call, stations []core.Station) {
	if first, isList := c.Value("stations").(starlark.Iterable); isList {
		if c.Has("rates") {
			c.failf("rates", "the first argument gives the rates already")
		}
		c.given[slices.Index(c.declaration.names, "rates")] = first
	}
	switch {
	case c.Has("rates") && c.Has("times"):
		c.failf("times", "give rates or times, not both")
	case c.Has("rates"):
		setEach(c, "rates", stations, toPositive, func(s *core.Station, rate float64) { s.Rate, s.Time = rate, 0 })
	case c.Has("times"):
		setEach(c, "times", stations, toPositive, func(s *core.Station, time float64) { s.Rate, s.Time = 0, time })
	}
}

func setVariability(c *Call, stations []core.Station) {
	setEach(c, "cv", stations, toFloat, func(s *core.Station, cv float64) { s.CV = cv })
	setEach(c, "phases", stations, orNone(atLeast(1)), func(s *core.Station, phases int) {
		if phases > 0 && c.passed("cv") && s.Phases() != phases {
			c.failf("phases", "%d phases contradict a cv of %g; give one of the two", phases, s.CV)
		} else if phases > 0 {
			s.CV = 1 / math.Sqrt(float64(phases))
		}
	})
}

func setFailures(c *Call, stations []core.Station) {
	// Until the end, a negative time to repair stands for none.
	for i := range stations {
		if stations[i].MTBF == 0 {
			stations[i].MTTR = -1
		}
	}
	setEach(c, "mtbf", stations, orNone(toPositive), func(s *core.Station, mtbf float64) { s.MTBF = mtbf })
	setEach(c, "mttr", stations, toRepairTime, func(s *core.Station, mttr float64) { s.MTTR = mttr })
	anyFails := slices.ContainsFunc(stations, func(s core.Station) bool { return s.MTBF > 0 })
	for i := range stations {
		switch s := &stations[i]; {
		case s.MTBF > 0 && s.MTTR < 0:
			c.failf("mttr", "station %d has an mtbf, so it needs an mttr too", i)
		case s.MTBF == 0 && s.MTTR > 0 && c.passed("mttr") && !anyFails:
			c.failf("mtbf", "station %d has an mttr, so it needs an mtbf too", i)
		case s.MTBF == 0:
			s.MTTR = 0
		}
	}
}

func toRepairTime(v starlark.Value) (float64, error) {
	if v == starlark.None {
		return -1, nil
	}
	mttr, err := toFloat(v)
	if err == nil && mttr < 0 {
		err = fmt.Errorf("got %g, want a time that is not negative", mttr)
	}
	return mttr, err
}
