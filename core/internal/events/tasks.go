package events

// Tasks that wait for a crew, and the breaks and failures by the clock that interrupt them.

type kind uint8

const (
	cycling kind = iota
	conveying
	wearing // towards a failure by the clock
	mending
	awaitingBreak
	onBreak
)

type status uint8

const (
	done status = iota
	running
	asking
	paused
)

type task struct {
	due    float64
	kind   kind
	status status
	stop   uint8 // among the station's clocks or breaks
	crew   int32
	owner  int32 // a machine, or a conveyor's buffer, or a break's station
	cause  int32
	left   float64 // of the time, unless it is running; for a break, how many have begun
	began  float64
}

type crew struct {
	free     int
	requests queue[request]
	area     float64 // the sum of the times when members became free, less those when they were taken
}

type request struct {
	task, station int32
	asked         float64
}

// begin gives a machine the next task of its cycle.
func (s *Shop) begin(m *machine, doing Activity, span float64, crew int32) {
	t := &s.tasks[m.id]
	t.left, t.crew, t.status, t.cause, t.began = span, crew, paused, s.cause, s.now
	if m.doing = doing; m.stopped == 0 {
		s.resume(m.id)
	}
}

// resume lets a paused task go on, or ask for its crew.
func (s *Shop) resume(id int32) {
	t := &s.tasks[id]
	if t.crew == noCrew {
		s.launch(id)
		return
	}
	c, m := &s.crews[t.crew], &s.machines[t.owner]
	c.requests.push(request{id, m.station.index, s.now})
	for n := c.requests.count - 1; n > 0; n-- {
		earlier, later := c.requests.at(n-1), c.requests.at(n)
		if earlier.asked < s.now || earlier.station >= later.station {
			break
		}
		*earlier, *later = *later, *earlier
	}
	if t.status = asking; c.free > 0 {
		s.called = append(s.called, t.crew)
	}
	s.show(m)
}

func (s *Shop) launch(id int32) {
	t := &s.tasks[id]
	m := &s.machines[t.owner]
	if t.status = running; t.kind == mending {
		m.mending++
	}
	s.schedule(id, s.now+t.left)
	s.show(m)
}

func (s *Shop) grant(c *crew) {
	for c.free > 0 && c.requests.count > 0 {
		r := c.requests.pop()
		if c.free, c.area = c.free-1, c.area-s.now; r.asked < s.now {
			s.tasks[r.task].cause, s.tasks[r.task].began = s.cause, s.now
		}
		s.launch(r.task)
	}
}

func (s *Shop) release(crew int32) {
	c := &s.crews[crew]
	if c.free, c.area = c.free+1, c.area+s.now; c.requests.count > 0 {
		s.called = append(s.called, crew)
	}
}

// pause interrupts a task, and frees its crew. One that is due at this instant ends first.
func (s *Shop) pause(id int32) {
	t := &s.tasks[id]
	switch t.status {
	case running:
		if t.due <= s.now*s.instant {
			return
		}
		s.calendar.clear(id)
		if t.left = t.due - s.now; t.crew != noCrew {
			s.release(t.crew)
		}
		if t.kind == mending {
			s.machines[t.owner].mending--
		}
	case asking:
		requests, at := &s.crews[t.crew].requests, 0
		for requests.at(at).task != id {
			at++
		}
		requests.remove(at)
	default:
		return
	}
	t.status = paused
}

// show accounts for a machine's time so far, and works out what it goes to from now on.
func (s *Shop) show(m *machine) {
	switch {
	case m.stopped == 0 && s.tasks[m.id].status != asking:
		s.spend(m, m.doing)
	case m.station.resting > 0:
		s.spend(m, Resting)
	case m.mending > 0:
		s.spend(m, Down)
	default:
		s.spend(m, Waiting)
	}
}

// interrupt adds a reason why a machine is stopped or, with -1, takes one away.
func (s *Shop) interrupt(m *machine, change int8) {
	if m.stopped += change; m.stopped > 0 {
		s.pause(m.id)
	} else if s.tasks[m.id].status == paused {
		s.resume(m.id)
	}
	s.show(m)
}

// clockTask returns that of a machine's nth failure by the clock.
func (s *Shop) clockTask(m *machine, n int) int32 {
	st := m.station
	return st.clockTasks + (m.id-st.first)*int32(len(st.clocks)) + int32(n)
}

// setClock gives a failure by the clock its next phase, which a break puts off.
func (s *Shop) setClock(id int32, next kind, span float64, crew int32) {
	t := &s.tasks[id]
	if t.kind, t.left, t.crew, t.status = next, span, crew, paused; s.machines[t.owner].station.resting == 0 {
		s.resume(id)
	}
}

func (s *Shop) fail(id int32) {
	m := &s.machines[s.tasks[id].owner]
	stop := &m.station.clocks[s.tasks[id].stop]
	s.interrupt(m, 1)
	s.setClock(id, mending, s.length(m.station, stop), stop.crew)
}

func (s *Shop) recover(id int32) {
	m := &s.machines[s.tasks[id].owner]
	m.mending--
	s.interrupt(m, -1)
	s.setClock(id, wearing, s.between(m.station, &m.station.clocks[s.tasks[id].stop]), noCrew)
}

// turnBreak begins or ends a break.
func (s *Shop) turnBreak(id int32) {
	t := &s.tasks[id]
	st := &s.stations[t.owner]
	stop, change := &st.breaks[t.stop], int8(1)
	if t.kind == onBreak {
		t.kind, t.left, change = awaitingBreak, t.left+1, -1
		s.schedule(id, stop.Start+float64(t.left*stop.Every))
	} else {
		t.kind = onBreak
		s.schedule(id, stop.Start+float64(t.left*stop.Every)+stop.Time.Mean())
	}
	st.resting += int(change)
	for i := range st.count {
		m := &s.machines[st.first+i]
		for n := range st.clocks {
			if clock := s.clockTask(m, n); st.resting > 0 {
				s.pause(clock)
			} else if s.tasks[clock].status == paused {
				s.resume(clock)
			}
		}
		s.interrupt(m, change)
	}
}
