package core

import "math"

// Sojourns returns, for each source, a good part's mean time from its loading there to its leaving the line, and 0 for the
// other stations. That of station 0 is Sojourn. The others differ from it by what Little's law gives for the places on their ways.
func (e *Evaluation) Sojourns() []float64 {
	const mostPasses = 1000 // for parts that go round loops
	line := e.Line
	flows, taken := make([]float64, line.Len()), make([]float64, line.NumBuffers()) // of parts
	for i, s := range line.stations {
		flows[i] = e.Busy[i] * float64(s.Machines*s.BatchSize()) / (s.Time * s.Attempts())
		for _, link := range line.inputs[i] {
			taken[link.Buffer] += float64(flows[i] * float64(link.Count))
		}
	}
	left := make([]float64, line.Len()) // from loading at each station
	after := func(link Link) (time float64) {
		if link.Buffer == Exit || taken[link.Buffer] == 0 {
			return 0
		}
		all := 0.0
		for _, taker := range line.places[link.Buffer].Takers {
			time, all = time+float64(flows[taker]*left[taker]), all+flows[taker]
		}
		return e.Levels[link.Buffer]/taken[link.Buffer] + time/all
	}
	for pass, change := 0, math.Inf(1); pass < mostPasses && change > 1e-9*left[0]; pass++ {
		change = 0
		for i := line.Len() - 1; i >= 0; i-- {
			s, onward, weights := line.stations[i], 0.0, 0.0
			for _, link := range line.outputs[i] {
				weight := link.Share
				if s.Gives.Rule == ByRoom && link.Buffer != Exit {
					weight = taken[link.Buffer]
				}
				if s.Gives.Rule == ToEach {
					onward, weights = max(onward, after(link)), 1
				} else {
					onward, weights = onward+float64(weight*after(link)), weights+weight
				}
			}
			if flows[i] > 0 && weights > 0 {
				held := (e.Busy[i] + e.Down[i] + e.Waiting[i] + e.Blocked[i]/(1-s.Scrap)) / (1 - e.Resting[i])
				time := held*float64(s.Machines*s.BatchSize())/flows[i] + onward/weights
				left[i], change = time, max(change, math.Abs(time-left[i]))
			}
		}
	}
	sojourns := make([]float64, line.Len())
	for i := range sojourns {
		if len(line.inputs[i]) == 0 {
			sojourns[i] = e.Sojourn + (left[i] - left[0])
		}
	}
	return sojourns
}
