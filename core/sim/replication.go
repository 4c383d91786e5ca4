package sim

import (
	"context"
	"math"
)

// A replication is one run of a line. It needs no event queue: in step n each
// station in turn takes one part and passes one on, at time
//
//	D[i][n] = max( max(D[i-1][n], D[i][n-1]) + S[i][n],  D[i+1][n-b[i]-1] ).
//
// A station of c machines keeps the finishing times of c-1 parts, adds the new
// one, and passes on the earliest. With that the same recursion holds.
type replication struct {
	stations []station
	steps    int64 // since the statistics were reset
}

type station struct {
	departed float64   // D[i][n-1]
	room     []float64 // a ring of the next station's latest departures
	oldest   int
	pending  []float64 // a heap of the other machines' finishing times

	totals
	since float64 // departed when the totals were reset
	service
}

// totals are sums of time over the parts.
type totals struct{ waiting, starved, busy, down, blocked float64 }

// later is max without branches, for times of which one is not negative.
func later(a, b float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(a)), int64(math.Float64bits(b)))))
}

func (r *replication) step() {
	arrival := r.stations[0].departed
	var freed *float64 // where the station before will look for room
	for i := range r.stations {
		s := &r.stations[i]
		work := s.mean
		if s.shape == 1 {
			work *= s.random.ExpFloat64()
		} else if s.shape != 0 {
			work = s.gamma()
		}
		start := later(arrival, s.departed)
		finish := start + work
		if s.untilFailure -= work; s.untilFailure < 0 {
			down := s.repairs()
			finish, s.down = finish+down, s.down+down
		}
		if len(s.pending) > 0 {
			finish = exchange(s.pending, finish)
		}
		s.waiting, s.starved, s.busy = s.waiting+(start-arrival), s.starved+(start-s.departed), s.busy+work

		before := freed
		arrival = finish
		if len(s.room) > 0 {
			freed = &s.room[s.oldest]
			arrival = later(finish, *freed)
			if s.oldest++; s.oldest == len(s.room) {
				s.oldest = 0
			}
		}
		s.blocked, s.departed = s.blocked+(arrival-finish), arrival
		if before != nil {
			*before = arrival
		}
	}
}

// exchange adds a time to a heap, and removes and returns the earliest.
func exchange(heap []float64, time float64) float64 {
	earliest := heap[0]
	if time <= earliest {
		return time
	}
	at := 0
	for child := 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if time <= heap[child] {
			break
		}
		heap[at] = heap[child]
	}
	heap[at] = time
	return earliest
}

// advance makes the given steps, and tells made about them every few milliseconds.
func (r *replication) advance(ctx context.Context, steps int64, made func(steps int64)) error {
	for stretch := int64(200_000/len(r.stations) + 1); steps > 0; steps -= stretch {
		if err := ctx.Err(); err != nil {
			return err
		}
		stretch = min(stretch, steps)
		for range stretch {
			r.step()
		}
		r.steps += stretch
		made(stretch)
	}
	return nil
}

func (r *replication) reset() {
	r.steps = 0
	for i := range r.stations {
		r.stations[i].totals, r.stations[i].since = totals{}, r.stations[i].departed
	}
}

// elapsed returns the time since the reset, averaged over the stations. That
// depends much less on the starting state than the time at the last station does.
func (r *replication) elapsed() float64 {
	sum := 0.0
	for i := range r.stations {
		sum += r.stations[i].departed - r.stations[i].since
	}
	return sum / float64(len(r.stations))
}
