package flow

// The faster a line runs, the more slots its conveyors need for travelling parts. The buffers then change
// with θ, and a Newton step is no bound. A pass still fails for every θ above the throughput, so a bracket closes on that.

// solveWithConveyors is solve by the Illinois method, on the Newton steps.
func (s *Solver) solveWithConveyors(slots []int, floor float64) float64 {
	s.load(slots)
	low, high := 0.0, s.limit
	lowStep, highStep := high, 0.0
	theta, wasFeasible := high*(1-tolerance/2), false
	if floor > high {
		return high
	} else if floor > 0 {
		theta = min(theta, floor)
	}
	for passes := 1; ; passes++ {
		s.convey(theta, slots)
		step, feasible := s.pass(theta)
		if feasible == wasFeasible { // the other end stays, so it must count for less
			lowStep, highStep = lowStep/2, highStep/2
		}
		if wasFeasible = feasible; feasible {
			low, lowStep = theta, step
		} else {
			high, highStep = theta, step
		}
		if high-low <= tolerance*high || high <= floor {
			return high
		}
		if theta = low + (high-low)*lowStep/(lowStep-highStep); passes >= patience && passes%2 == 0 || !(theta >= low && theta <= high) {
			theta = (low + high) / 2
		}
		theta = min(max(theta, low+high*tolerance/2), high*(1-tolerance/2))
	}
}

// convey makes the loads and the buffers what they are at theta.
func (s *Solver) convey(theta float64, slots []int) {
	s.handle(theta, slots)
	for i := range s.buffers {
		if l := s.model.link(i); l.handling != nil && l.handling.travel > 0 {
			s.buffers[i].set(l, theta, slots[i])
		}
	}
}
