package simd

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/starline-lab/starline/core/internal/reference" // seeds the property tests
)

// same requires that compute gives one result with every instruction set.
func same[T any](t interface{ Fatalf(string, ...any) }, what string, compute func() T) T {
	defer func(before kernels) { active = before }(active)
	active = portable
	want := compute()
	for _, active = range supported() {
		if got := compute(); !reflect.DeepEqual(got, want) {
			t.Fatalf("%s: %s differs from its Go twin", what, active.name)
		}
	}
	return want
}

// randomBits starts with the extremes, as both radii and angles.
func randomBits(n int) []uint32 {
	var source Source
	source.Seed(rand.NewPCG(1, 2))
	bits := make([]uint32, n)
	source.Bits(bits[:n/2])
	source.Bits(bits[n/2:])
	for _, at := range []int{0, Batch/2 - 1} {
		copy(bits[at:], []uint32{0, 1, 2, 1 << 31, 1<<31 - 1, math.MaxUint32})
	}
	return bits
}

func bitsOf(numbers []float32) (bits []uint32) {
	for _, x := range numbers {
		bits = append(bits, math.Float32bits(x))
	}
	return bits
}

// The values are the first outputs of the authors' C code from the state 1, 2, 3, 4.
func TestSourceIsXoshiro256PlusPlus(t *testing.T) {
	got := same(t, "bits", func() []uint32 {
		source, bits := Source{{1}, {2}, {3}, {4}}, make([]uint32, 4*Batch)
		source.Bits(bits)
		return bits
	})
	for i, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		if got := uint64(got[2*Lanes*i+1])<<32 | uint64(got[2*Lanes*i]); got != want {
			t.Errorf("output %d is %d, want %d", i, got, want)
		}
	}
}

func TestVariatesHaveTheSameBitsEverywhere(t *testing.T) {
	const n = 1 << 16
	bits := same(t, "bits", func() []uint32 { return randomBits(2 * n) })
	same(t, "exponential", func() []uint32 {
		x := make([]float32, n)
		Exponential(x, bits)
		return bitsOf(x)
	})
	for _, shape := range []float64{1, 1.01, 2.5, 11, 1e4, 1e12} {
		same(t, "normal, gamma and scaleByExp", func() [][]uint32 {
			x := make([]float32, n)
			constants, _ := NewShape(shape)
			Normal(x, bits)
			normals := slices.Clone(x)
			x = x[:Gamma(x, bits[n:], &constants)]
			accepted := bitsOf(x)
			ScaleByExp(x[:n/2], normals, 25)
			return [][]uint32{bitsOf(normals), accepted, bitsOf(x)}
		})
	}
	same(t, "survey", func() [2]float64 {
		x := make([]float32, 5*Batch)
		Exponential(x, bits)
		sum, most := new(Survey).Of(x[:9*Lanes])
		if most != slices.Max(x[:9*Lanes]) {
			t.Errorf("the greatest is not %g", most)
		}
		return [2]float64{sum, float64(most)}
	})
}

func TestVariatesAgreeWithPackageMath(t *testing.T) {
	const n = 1 << 16
	bits, exponentials, normals, powers := randomBits(n), make([]float32, n), make([]float32, n), slices.Repeat([]float32{1}, n)
	Exponential(exponentials, bits)
	Normal(normals, bits)
	ScaleByExp(powers, normals, 3)
	near := func(what string, got float32, want, scale float64) {
		if math.Abs(float64(got)-want) > 1e-6*scale {
			t.Fatalf("%s is %g, want %g", what, got, want)
		}
	}
	for i, random := range bits {
		want := -math.Log(float64(uniform(random)))
		near("an exponential", exponentials[i], want, want)
		power := math.Exp(float64(3 * normals[i]))
		near("a power", powers[i], power, power)
		if i%Batch < Batch/2 {
			radius := math.Sqrt(2 * want)
			sine, cosine := math.Sincos(float64(int32(bits[i+Batch/2])) * math.Pi * 0x1p-32)
			near("a normal", normals[i], radius*cosine*float64(1-2*int(random&1)), radius)
			near("a normal", normals[i+Batch/2], radius*sine, radius)
		}
	}
}

// byHistory is the recursion for one lane, from whole tables of times. It returns the last departures.
func byHistory(machines, buffers []int, scales []float64, times Times, lane int) (last []float64) {
	k := len(machines)
	departures, finishes := make([][]float64, k), make([][]float64, k)
	at := func(i, n int) float64 {
		if i < 0 || n < 0 {
			return 0
		}
		return departures[i][n]
	}
	for i, c := range machines {
		finishes[i] = make([]float64, c-1)
	}
	for n := range times.Steps {
		for i := range k {
			finishes[i] = append(finishes[i], max(at(i-1, n), at(i, n-1))+float64(scales[i]*float64(times.of(i, n)[lane])))
			slices.Sort(finishes[i])
			departure := finishes[i][0]
			if finishes[i] = finishes[i][1:]; i < k-1 {
				departure = max(departure, at(i+1, n-buffers[i]-1))
			}
			departures[i] = append(departures[i], departure)
		}
	}
	for i := range k {
		last = append(last, at(i, times.Steps-1))
	}
	return last
}

func TestRecursion(t *testing.T) {
	const steps = 60
	rapid.Check(t, func(t *rapid.T) {
		machines := rapid.SliceOfN(rapid.SampledFrom([]int{1, 1, 2, 4, 12}), 2, 7).Draw(t, "machines")
		k := len(machines)
		buffers := rapid.SliceOfN(rapid.IntRange(0, 4), k-1, k-1).Draw(t, "buffers")
		random, scales := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), make([]float64, k)
		for i, c := range machines {
			scales[i] = 0.7 * float64(c)
		}
		const stride = 3 * steps * Lanes
		draws := make([]float32, k*stride)
		for i := range draws {
			draws[i] = float32(max(random.ExpFloat64(), 1)) // with ties
		}
		third := func(n int) Times { return Times{draws[n*steps*Lanes:], steps, stride} }
		type result struct {
			Idle    []Idle
			Choices []uint16
			Last    []Row
		}
		got := same(t, "the recursion", func() (r result) {
			s := NewState(machines, scales, buffers)
			r.Idle, r.Choices = make([]Idle, k), make([]uint16, steps*s.Choices())
			s.Trace(third(0), r.Choices)
			s.Advance(third(1))
			s.Measure(third(2), r.Idle)
			for i := range k {
				r.Last = append(r.Last, *s.Departure(i, 0))
			}
			return r
		})
		links := make([]Link, k)
		for i := range links {
			links[i] = Link{rapid.IntRange(i+1, max(k-1, i+1)).Draw(t, "next"), rapid.SampledFrom([]float64{0, 1.5}).Draw(t, "transit")}
		}
		same(t, "the tree", func() (r result) {
			tree := NewTree(machines, scales, links, buffers)
			r.Idle, r.Choices = make([]Idle, k), make([]uint16, steps*tree.Choices())
			tree.Trace(third(0), r.Choices)
			tree.Advance(third(1))
			tree.Measure(third(2), r.Idle)
			r.Last = tree.rows
			return r
		})
		for lane := range Lanes {
			for i, want := range byHistory(machines, buffers, scales, Times{draws, 3 * steps, stride}, lane) {
				if got.Last[i][lane] != want {
					t.Fatalf("lane %d leaves station %d at %g, want %g", lane, i, got.Last[i][lane], want)
				}
			}
		}
	})
}

// BenchmarkKernels gives nanoseconds for one number, or one part at one station.
func BenchmarkKernels(b *testing.B) {
	defer func(before kernels) { active = before }(active)
	const n, k = 512, 50
	var source Source
	source.Seed(rand.NewPCG(1, 2))
	bits, x, normals, times := randomBits(n), make([]float32, n), make([]float32, n), Times{make([]float32, k*(n+5*Lanes)), n / Lanes, n + 5*Lanes}
	shape, _ := NewShape(11)
	Normal(normals, bits)
	state, idle, survey := NewState(slices.Repeat([]int{1}, k), slices.Repeat([]float64{1}, k), slices.Repeat([]int{3}, k-1)), make([]Idle, k), new(Survey)
	choices := make([]uint16, n/Lanes*state.Choices())
	for _, active = range supported() {
		for _, job := range []struct {
			name    string
			numbers float64
			do      func()
		}{
			{"bits", n, func() { source.Bits(bits) }},
			{"exponential", n, func() { Exponential(x, bits) }},
			{"normal", n, func() { Normal(x, bits) }},
			{"gamma", n, func() { copy(x, normals); Gamma(x, bits, &shape) }},
			{"survey", n, func() { survey.Of(x) }},
			{"advance", n * k, func() { state.Advance(times) }},
			{"measure", n * k, func() { state.Measure(times, idle) }},
			{"trace", n * k, func() { state.Trace(times, choices) }},
		} {
			b.Run(active.name+"/"+job.name, func(b *testing.B) {
				for b.Loop() {
					job.do()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/job.numbers, "ns/op")
			})
		}
	}
}
