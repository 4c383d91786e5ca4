package reference

import "slices"

// A task is a stretch of time that can be interrupted: work, a stop, or the time to a clock failure.
type task struct {
	down bool  // it is a stop
	crew *crew // of which it holds a member while it runs, or nil

	state taskState
	left  float64 // unless it runs
	asked float64 // if it waits
	ends  float64 // if it runs
}

type taskState int

const (
	paused  taskState = iota // or not begun
	waiting                  // for its crew
	running
)

// A clock is one failure by the clock of one machine. Its task is by turns the time to the failure and the repair.
type clock struct {
	failure *stop
	task    task
}

// A recess is a break, in its round that is under way or comes next.
type recess struct {
	start, every, length float64
	round                int
	underWay             bool
}

func (r recess) nextChange() float64 {
	begins := r.start + float64(float64(r.round)*r.every)
	if r.underWay {
		return begins + r.length
	}
	return begins
}

func (st *station) followBreaks(now float64) {
	st.resting = false
	for n := range st.breaks {
		r := &st.breaks[n]
		for r.nextChange() <= now {
			if r.underWay = !r.underWay; !r.underWay {
				r.round++
			}
		}
		st.resting = st.resting || r.underWay
	}
}

// breaksBegun returns the time by which every break has come once.
func (s *shop) breaksBegun() (time float64) {
	for _, st := range s.stations {
		for _, r := range st.breaks {
			time = max(time, r.start)
		}
	}
	return time
}

// tasks yields the present task of m's cycle, if any, and those of its clocks.
func (m *machine) tasks(yield func(*task) bool) {
	if len(m.cycle) > 0 && !yield(&m.cycle[0]) {
		return
	}
	for n := range m.clocks {
		if !yield(&m.clocks[n].task) {
			return
		}
	}
}

// failed reports whether m has a clock failure.
func (m *machine) failed() bool {
	return slices.ContainsFunc(m.clocks, func(c clock) bool { return c.task.down })
}

func (m *machine) stopped() bool { return m.station.resting || m.failed() }

func (st *stop) draw() task { return task{down: true, crew: st.crew, left: st.time()} }

// planCycle draws all that the cycle of m's loaded parts consists of.
func (s *shop) planCycle(m *machine) {
	st, product := m.station, m.loaded[0].product
	if m.made > 0 && product != m.product {
		for _, change := range st.switches {
			m.planStop(change)
		}
	}
	for again := true; again; again = s.happens(st.Rework) {
		time := st.attempts[product]()
		if share := st.ManualShare(); st.operators != nil && share < 1 {
			m.planWork(share*time, st.operators)
			m.planWork((1-share)*time, nil)
		} else {
			m.planWork(time, st.operators)
		}
	}
	for _, change := range st.changeovers {
		for n := range len(m.loaded) {
			if (m.made+n+1)%change.parts == 0 {
				m.planStop(change)
			}
		}
	}
	m.made, m.product = m.made+len(m.loaded), product
}

// planWork adds work with the failures that strike in it. One that is due just as it ends strikes before the next work.
func (m *machine) planWork(time float64, operators *crew) {
	work := func(stretch float64) {
		m.cycle, time = append(m.cycle, task{crew: operators, left: stretch}), time-stretch
		for n := range m.toFailure {
			m.toFailure[n] -= stretch
		}
	}
	for len(m.toFailure) > 0 && slices.Min(m.toFailure) < time {
		n := slices.Index(m.toFailure, slices.Min(m.toFailure))
		if m.toFailure[n] > 0 {
			work(m.toFailure[n])
		}
		m.planStop(m.station.failures[n])
		m.toFailure[n] = m.station.failures[n].between()
	}
	work(time)
}

// planStop adds a stop. Successive ones without a crew are as one.
func (m *machine) planStop(st *stop) {
	t, last := st.draw(), len(m.cycle)-1
	if last >= 0 && m.cycle[last].down && m.cycle[last].crew == nil && t.crew == nil {
		m.cycle[last].left += t.left
	} else {
		m.cycle = append(m.cycle, t)
	}
}

// startAndInterrupt lets every task go on that may, and pauses the others.
func (s *shop) startAndInterrupt() {
	for _, m := range s.machines {
		for n := range m.clocks {
			m.clocks[n].task.allow(!m.station.resting, s.now)
		}
		if len(m.cycle) > 0 {
			m.cycle[0].allow(!m.stopped(), s.now)
		}
	}
}

func (t *task) allow(allowed bool, now float64) {
	switch {
	case !allowed:
		t.pause(now)
	case t.state == paused && t.crew == nil:
		t.run(now)
	case t.state == paused:
		t.state, t.asked = waiting, now
	}
}

func (t *task) run(now float64) {
	if t.state, t.ends = running, now+t.left; t.crew != nil {
		t.crew.busy++
	}
}

// pause frees the task's member, or gives up its place in the queue for one.
func (t *task) pause(now float64) {
	if t.state == running {
		if t.left = t.ends - now; t.crew != nil {
			t.crew.busy--
		}
	}
	t.state = paused
}

func (s *shop) grantCrews() {
	for _, c := range s.crews {
		for c.busy < c.members {
			t := s.firstToAsk(c)
			if t == nil {
				break
			}
			t.run(s.now)
		}
	}
}

// firstToAsk returns the task that has waited longest for c, on a tie that of the later station, or nil.
func (s *shop) firstToAsk(c *crew) (first *task) {
	for _, st := range slices.Backward(s.stations) {
		for _, m := range st.machines {
			for t := range m.tasks {
				if t.state == waiting && t.crew == c && (first == nil || t.asked < first.asked) {
					first = t
				}
			}
		}
	}
	return first
}

// endTasks ends those of m that are due.
func (s *shop) endTasks(m *machine) {
	for n := range m.clocks {
		c := &m.clocks[n]
		if !c.task.endIfDue(s.now) {
			continue
		} else if c.task.down {
			c.task = task{left: c.failure.between()}
		} else {
			c.task = c.failure.draw()
		}
	}
	if len(m.cycle) > 0 && m.cycle[0].endIfDue(s.now) {
		if m.cycle = slices.Delete(m.cycle, 0, 1); len(m.cycle) == 0 {
			s.finish(m)
		}
	}
}

func (t *task) endIfDue(now float64) bool {
	due := t.state == running && t.ends <= now
	if due {
		t.pause(now)
	}
	return due
}
