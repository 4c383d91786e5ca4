package simd

// A Tree is a line with assembly or conveyors, in 16 replications. A part leaves its buffer
// only when the next station j starts on it, so this recursion is in starts S and finishes F:
//
//	S[i][n] = max( F[i][n-1], S[j][n-1-b[i]], the latest A[f][n] of i's feeders f )
//	A[i][n] = max( F[i][n], S[j][n-b[i]] ) + transit[i].
//
// Parallel machines are as in a [State]. No time may be negative.
type Tree struct {
	nodes   []node
	rows    []Row
	choices int
}

// A node locates a station's rows as a station does. A ring of the next station's starts
// comes first, then its own rows, and then its bank.
type node struct {
	begin, end     int // of the ring
	oldest         int
	bankEnd        int
	next           int // the next station's own rows
	scale, transit float64
}

// A node's own rows, from the end of its ring.
const (
	finishRow = iota * Lanes
	startRow
	arrivalRow // when each feeder had a part ready
	bankRows
)

// A Link says where a station's parts go. The last station's goes to the number of stations.
type Link struct {
	Next    int
	Transit float64
}

// NewTree returns a line with all times 0.
func NewTree(machines []int, scales []float64, links []Link, buffers []int) *Tree {
	t := &Tree{nodes: make([]node, len(machines))}
	at := 0
	for i, count := range machines {
		end := at + Lanes
		if i < len(buffers) {
			end += buffers[i] * Lanes
		}
		t.nodes[i] = node{begin: at, end: end, oldest: at, bankEnd: end + bankRows + (count-1)*Lanes, scale: scales[i], transit: links[i].Transit}
		at, t.choices = t.nodes[i].bankEnd, t.choices+3+count
	}
	for i, link := range links {
		if t.nodes[i].next = at; link.Next < len(machines) { // rows at the end stand for a station that never blocks
			t.nodes[i].next = t.nodes[link.Next].end
		}
	}
	t.rows = make([]Row, (at+bankRows)/Lanes)
	return t
}

func (t *Tree) row(at int) *Row { return &t.rows[at/Lanes] }

// Start returns when station i began its latest part.
func (t *Tree) Start(i int) *Row { return t.row(t.nodes[i].end + startRow) }

// Finish returns when it finished the latest part that it offers.
func (t *Tree) Finish(i int) *Row { return t.row(t.nodes[i].end + finishRow) }

// Bank is as for a [State].
func (t *Tree) Bank(i int) []Row {
	return t.rows[(t.nodes[i].end+bankRows)/Lanes : t.nodes[i].bankEnd/Lanes]
}

// Taken returns when the station after buffer i began the part that is age+1 parts before its
// latest. The tree remembers one more than the buffer has slots.
func (t *Tree) Taken(i, age int) *Row {
	n := &t.nodes[i]
	at := n.oldest - (age+1)*Lanes
	if at < n.begin {
		at += n.end - n.begin
	}
	return t.row(at)
}

// Choices returns how many words [Tree.Trace] records in a step. A station has these, in this order:
//
//   - its last part was blocked;
//   - it was starved;
//   - one for each row of its bank, as in a [State];
//   - its part had to wait for a slot before it could travel;
//   - that part was later than those of all feeders before it, and of earlier steps.
func (t *Tree) Choices() int { return t.choices }

// Advance makes the steps of times.
func (t *Tree) Advance(times Times) {
	if draws := times.needed(len(t.nodes)); active.advanceTree != nil {
		active.advanceTree(t.nodes, t.rows, draws, times.Steps, times.Stride)
	} else {
		t.advanceGo(times, nil, nil)
	}
}

// Measure is Advance, and adds to each station's idle times. Waiting is that in the buffer after it.
func (t *Tree) Measure(times Times, idle []Idle) {
	if draws := times.needed(len(t.nodes)); active.measureTree != nil {
		active.measureTree(t.nodes, t.rows, draws, times.Steps, times.Stride, idle[:len(t.nodes)])
	} else {
		t.advanceGo(times, idle, nil)
	}
}

// Trace is Advance, and records the steps' choices.
func (t *Tree) Trace(times Times, choices []uint16) {
	if draws := times.needed(len(t.nodes)); active.traceTree != nil {
		active.traceTree(t.nodes, t.rows, draws, times.Steps, times.Stride, choices[:times.Steps*t.choices])
	} else {
		t.advanceGo(times, nil, choices)
	}
}

func (n *node) following(at int) int {
	if at += Lanes; at == n.end {
		return n.begin
	}
	return at
}

// advanceGo is the twin of advanceTree and, with idle or choices, of the other two.
func (t *Tree) advanceGo(times Times, idle []Idle, choices []uint16) {
	var free, ready Row
	// raise sets each time of row to the later of a and b, and records where a is that.
	raise := func(row, a, b *Row) {
		if choices != nil {
			choices[0], choices = laterLanes(a, b), choices[1:]
		}
		for lane := range row {
			row[lane] = later(a[lane], b[lane])
		}
	}
	for step := range times.Steps {
		for i := range t.nodes {
			n := &t.nodes[i]
			taken, start, finish := t.row(n.next+startRow), t.Start(i), t.Finish(i)
			*t.row(n.oldest), n.oldest = *taken, n.following(n.oldest)
			raise(&free, t.row(n.oldest), finish)
			raise(start, t.row(n.end+arrivalRow), &free)
			if idle != nil {
				addFolded(&idle[i].Waiting, &free, taken)
				addFolded(&idle[i].Starved, &free, start)
				addFolded(&idle[i].Blocked, finish, &free)
			}
			for lane, draw := range times.of(i, step) {
				finish[lane] = start[lane] + float64(float64(draw)*n.scale)
			}
			for bank, j := t.Bank(i), 0; j < len(bank); j++ {
				other := bank[j]
				raise(&bank[j], finish, &other)
				for lane := range finish {
					finish[lane] = earlier(finish[lane], other[lane])
				}
			}
			raise(&ready, t.row(n.following(n.oldest)), finish)
			for lane := range ready {
				ready[lane] += n.transit
			}
			raise(t.row(n.next+arrivalRow), &ready, t.row(n.next+arrivalRow))
		}
	}
}

func laterLanes(a, b *Row) (word uint16) {
	for lane := range a {
		word |= after(a[lane], b[lane]) << lane
	}
	return word
}

func addFolded(sums *[Lanes / 2]float64, since, until *Row) {
	for a := range sums {
		b := a + len(sums)
		sums[a] += (until[a] + until[b]) - (since[a] + since[b])
	}
}
