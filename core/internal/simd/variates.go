package simd

import "math"

// The variates are computed, not tabulated, to a relative error near 1e-7. Each
// takes 31 random bits, so a tail ends where its probability is 2e-10.

// Exponential turns random bits into exponential variates of mean 1.
func Exponential(dst []float32, bits []uint32) { active.exponential(batches(dst), bits[:len(dst)]) }

// Normal turns random bits into standard normal variates, by Box and Muller's method.
func Normal(dst []float32, bits []uint32) { active.normal(batches(dst), bits[:len(dst)]) }

// A Shape holds the constants of a gamma distribution whose shape is at least 1.
type Shape struct {
	spread  float32 // a candidate is (1 + spread·x)³ for a normal x
	weight  float32 // of the logarithm of its chance to be accepted
	squeeze float32 // weight/4, in units of the last of 31 random bits
}

// maxWeight keeps rounding out of the test for acceptance. Shapes that would
// pass it reject fewer than one candidate in ten million.
const maxWeight = 3e6

// NewShape returns the constants for a shape, and the mean of what [Gamma] draws with them.
func NewShape(shape float64) (s Shape, mean float64) {
	d := shape - 1.0/3
	weight := float32(min(3*d, maxWeight))
	return Shape{spread: float32(1 / math.Sqrt(9*d)), weight: weight, squeeze: weight / 4 * 0x1p31}, shape / d
}

// Gamma turns the normal variates in x into gamma variates, by the method of
// Marsaglia and Tsang (2000). It rejects up to 5%, packs the rest at the front
// of x, and returns their number.
func Gamma(x []float32, bits []uint32, shape *Shape) int {
	return active.gamma(batches(x), bits[:len(x)], shape)
}

// ScaleByExp multiplies each of dst by e to the power factor·exponent.
func ScaleByExp(dst, exponents []float32, factor float32) {
	active.scaleByExp(batches(dst), exponents[:len(dst)], factor)
}

// A Survey holds a sum and a maximum for each lane.
type Survey struct{ sums, most [Lanes]float32 }

// Of returns the sum and the greatest of x, which has as many numbers for each lane, none negative.
func (s *Survey) Of(x []float32) (sum float64, most float32) {
	if len(x) == 0 || len(x)%Lanes != 0 {
		panic("simd: not a whole number of rows")
	}
	active.survey(x, s)
	var greatest uint32
	for lane := range Lanes {
		sum += float64(s.sums[lane])
		greatest = max(greatest, math.Float32bits(s.most[lane]))
	}
	return sum, math.Float32frombits(greatest)
}

const (
	mantissaBits = 23
	sqrtHalfBits = 0x3f3504f3 // of the float32 nearest to √½

	// exponentLimit keeps powers of e, and what they scale, clear of the slow subnormal numbers.
	exponentLimit = 60

	// Adding and subtracting rounder rounds to a whole number, which the sum has in its low bits.
	rounder = 3 << (mantissaBits - 1)
)

// uniform returns a number in (0, 1].
func uniform(bits uint32) float32 { return float32((float32(int32(bits>>1)) + 0.5) * 0x1p-31) }

// logarithm splits x into 2ⁿ·m with m near 1, and sums the series for 2·artanh((m-1)/(m+1)).
func logarithm(x float32) float32 {
	shifted := math.Float32bits(x) - sqrtHalfBits
	m := math.Float32frombits(shifted&(1<<mantissaBits-1) + sqrtHalfBits)
	z := (m - 1) / (m + 1)
	zz := z * z
	series := float32(zz*(2.0/7)) + 2.0/5
	series = float32(series*zz) + 2.0/3
	series = float32(series*zz) + 2
	return float32(series*z) + float32(float32(int32(shifted)>>mantissaBits)*math.Ln2)
}

func exponentialGo(dst []float32, bits []uint32) {
	for i, random := range bits[:len(dst)] {
		dst[i] = 0 - logarithm(uniform(random))
	}
}

// normalGo takes radii from the first half of each batch and angles from the
// second. It draws half the angle, within ±π/4, where short series suffice.
// Doubling that covers half the circle, and the radius's spare bit picks the half.
func normalGo(dst []float32, bits []uint32) {
	const half = Batch / 2
	for at := 0; at < len(dst); at += Batch {
		out, in := (*[Batch]float32)(dst[at:]), (*[Batch]uint32)(bits[at:])
		for i := range half {
			radius := float32(math.Sqrt(float64(logarithm(uniform(in[i])) * -2)))
			angle := float32(int32(in[half+i])) * (math.Pi / 4 * 0x1p-31)
			square := angle * angle
			sine := float32(square*(1.0/362880)) - 1.0/5040
			sine = float32(sine*square) + 1.0/120
			sine = float32(sine*square) - 1.0/6
			sine = (float32(sine*square) + 1) * angle
			cosine := float32(square*(1.0/40320)) - 1.0/720
			cosine = float32(cosine*square) + 1.0/24
			cosine = float32(cosine*square) - 1.0/2
			cosine = float32(cosine*square) + 1
			twice := float32(sine) + float32(sine)
			out[i] = math.Float32frombits(math.Float32bits(radius*(1-float32(twice*sine))) ^ in[i]<<31)
			out[half+i] = radius * (twice * cosine)
		}
	}
}

// gammaGo accepts the candidate t³, t = 1+y, with the chance
// exp(weight·(ln t - y + y²/2 - y³/3)). That is at least 1 - weight·y⁴/(4·min(t, 1)),
// which settles most candidates without a logarithm.
func gammaGo(x []float32, bits []uint32, shape *Shape) (accepted int) {
	for i, random := range bits[:len(x)] {
		y := float32(x[i] * shape.spread)
		t, yy := y+1, y*y
		belowOne := math.Float32frombits(uint32(min(int32(math.Float32bits(t)), int32(math.Float32bits(1)))))
		if x[accepted] = t * t * t; float32(int32(random>>1))*belowOne > yy*yy*shape.squeeze {
			accepted++
			continue
		}
		y = t - 1 // as rounded, since it must cancel with the logarithm
		logChance := (logarithm(t) - y + float32((float32(y*(-1.0/3))+0.5)*(y*y))) * shape.weight
		if t > 0 && logChance > logarithm(uniform(^random)) {
			accepted++
		}
	}
	return accepted
}

func scaleByExpGo(dst, exponents []float32, factor float32) {
	for i, exponent := range exponents[:len(dst)] {
		x := float32(exponent * factor)
		if x < -exponentLimit {
			x = -exponentLimit
		} else if x > exponentLimit {
			x = exponentLimit
		}
		rounded := float32(x*math.Log2E) + rounder
		rest := x - float32((rounded-rounder)*math.Ln2)
		series := float32(rest*(1.0/720)) + 1.0/120
		series = float32(series*rest) + 1.0/24
		series = float32(series*rest) + 1.0/6
		series = float32(series*rest) + 1.0/2
		series = float32(series*rest) + 1
		series = float32(series*rest) + 1
		dst[i] *= math.Float32frombits(math.Float32bits(series) + math.Float32bits(rounded)<<mantissaBits)
	}
}

func surveyGo(x []float32, totals *Survey) {
	var sums [Lanes]float32
	var most [Lanes]uint32
	for ; len(x) >= Lanes; x = x[Lanes:] {
		for lane, number := range (*[Lanes]float32)(x) {
			sums[lane] += number
			most[lane] = max(most[lane], math.Float32bits(number))
		}
	}
	for lane := range Lanes {
		totals.sums[lane], totals.most[lane] = sums[lane], math.Float32frombits(most[lane])
	}
}
