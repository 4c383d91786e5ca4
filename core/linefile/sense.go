package linefile

import (
	"math"
	"slices"
)

// highCV is far above what machines show, and suggests a percentage without its sign.
const highCV = 3

// checkSense warns of the first sign of each kind that the file means something else.
func (r *reader) checkSense() error {
	stations := r.file.Line.Stations()
	first := func(suspect func(i int) bool, warning string) {
		for i := range stations {
			if suspect(i) {
				r.warn("row %d "+warning, r.stations[i].number)
				return
			}
		}
	}
	first(func(i int) bool { return stations[i].CV > highCV },
		"has a cv above 3; if it is a percentage, write a %% after it")
	first(func(i int) bool { return stations[i].MTBF > 0 && stations[i].MTBF < stations[i].Time },
		"has an MTBF shorter than its cycle time; check the units")
	first(func(i int) bool { return i > 0 && stations[i].Name != "" && stations[i].Name == stations[i-1].Name },
		"has the name of the row before, and was read as a further station in series; for parallel machines use a column Machines")
	if slices.IndexFunc(r.values[cycleTime], func(q quantity) bool { return q.absent }) < 0 {
		sum := 0.0
		for _, s := range stations[:len(stations)-1] {
			sum += s.Time
		}
		first(func(i int) bool { return i == len(stations)-1 && i > 1 && math.Abs(stations[i].Time/sum-1) < 1e-9 },
			"has the sum of the times above it, and was read as a station; remove it if it is a total")
	}
	return nil
}
