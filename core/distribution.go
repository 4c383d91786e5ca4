package core

import (
	"encoding/binary"
	"fmt"
	"math"
	"unique"
)

// A Family is a kind of [Distribution]. Its text is the name that scripts use.
type Family string

// The families.
const (
	Gamma      Family = "gamma"      // by mean and cv
	Lognormal  Family = "lognormal"  // by mean and cv
	Uniform    Family = "uniform"    // by low and high
	Triangular Family = "triangular" // by low, mode and high
	Weibull    Family = "weibull"    // by mean and shape
	Samples    Family = "samples"    // measured values, each equally likely
)

// MaxSamples is the most values in a distribution of [Samples].
const MaxSamples = 1_000_000

// A Distribution is that of a time. Equal ones compare equal. The zero value is none.
type Distribution struct{ handle unique.Handle[distribution] }

type distribution struct {
	family     Family
	parameters string // eight bytes each, since a slice cannot be compared
	mean, cv   float64
}

// NewDistribution returns the distribution with the parameters that its family lists, or a [*ParamError].
func NewDistribution(family Family, parameters ...float64) (Distribution, error) {
	names, known := map[Family][]string{
		Gamma: {"mean", "cv"}, Lognormal: {"mean", "cv"}, Uniform: {"low", "high"}, Triangular: {"low", "mode", "high"}, Weibull: {"mean", "shape"}, Samples: nil,
	}[family]
	switch {
	case !known || family != Samples && len(parameters) != len(names):
		return Distribution{}, fmt.Errorf("there is no distribution %q with %d parameters", family, len(parameters))
	case len(parameters) == 0 || len(parameters) > MaxSamples:
		return Distribution{}, ParamErrorf("values", "got %d values, want 1 to 1,000,000", len(parameters))
	}
	var packed []byte
	for i, x := range parameters {
		if !(x >= 0 && x <= maxMagnitude) && family == Samples {
			return Distribution{}, ParamErrorf("values", "value %d: got %g, want a finite time that is not negative", i, x)
		} else if !(x >= 0 && x <= maxMagnitude) {
			return Distribution{}, ParamErrorf(names[i], "got %g, want a finite number that is not negative", x)
		}
		packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(math.Abs(x)))
	}
	d := distribution{family: family, parameters: string(packed)}
	if err := d.setMoments(parameters); err != nil {
		return Distribution{}, err
	}
	return Distribution{unique.Make(d)}, nil
}

func (d *distribution) setMoments(p []float64) error {
	var variance float64
	blamed := "high"
	switch d.family {
	case Gamma, Lognormal:
		if d.mean, d.cv, blamed = p[0], p[1], "mean"; d.cv > MaxCV {
			return ParamErrorf("cv", "got %g, want 0 to 10", d.cv)
		}
	case Weibull:
		if d.mean, blamed = p[0], "mean"; !(p[1] >= 0.25 && p[1] <= 1000) {
			return ParamErrorf("shape", "got %g, want 0.25 to 1,000", p[1])
		}
		first := math.Gamma(1 + 1/p[1])
		d.cv = math.Sqrt(math.Gamma(1+2/p[1])/(first*first) - 1)
	case Uniform:
		if p[0] > p[1] {
			return ParamErrorf("high", "got %g, which is below the low end %g", p[1], p[0])
		}
		d.mean, variance = (p[0]+p[1])/2, (p[1]-p[0])*(p[1]-p[0])/12
	case Triangular:
		if p[1] < p[0] || p[1] > p[2] {
			return ParamErrorf("mode", "got %g, which is outside its range, from %g to %g", p[1], p[0], p[2])
		}
		rise, width := p[1]-p[0], p[2]-p[0]
		d.mean, variance = p[0]+(rise+width)/3, (rise*rise+width*width-rise*width)/18
	case Samples:
		for n, x := range p { // Welford's method, which leaves equal values no variance
			step := x - d.mean
			d.mean += step / float64(n+1)
			variance += step * (x - d.mean) / float64(len(p))
		}
		blamed = "values"
	}
	if !usable(d.mean) {
		return ParamErrorf(blamed, "the mean time is %g, want a positive one", d.mean)
	}
	if variance > 0 {
		d.cv = math.Sqrt(variance) / d.mean
	}
	return nil
}

func (d Distribution) value() distribution {
	if d.IsZero() {
		return distribution{}
	}
	return d.handle.Value()
}

// IsZero reports whether there is no distribution.
func (d Distribution) IsZero() bool { return d == Distribution{} }

// Family returns "" for none.
func (d Distribution) Family() Family { return d.value().family }

// Mean returns the mean.
func (d Distribution) Mean() float64 { return d.value().mean }

// CV returns the standard deviation over the mean.
func (d Distribution) CV() float64 { return d.value().cv }

// Parameters returns those that d was made from.
func (d Distribution) Parameters() (parameters []float64) {
	for packed := []byte(d.value().parameters); len(packed) > 0; packed = packed[8:] {
		parameters = append(parameters, math.Float64frombits(binary.LittleEndian.Uint64(packed)))
	}
	return parameters
}

// Scaled returns the distribution of a time that is longer by a factor.
func (d Distribution) Scaled(factor float64) (Distribution, error) {
	if d.IsZero() {
		return d, nil
	}
	parameters := d.Parameters()
	for i := range parameters {
		if i == 0 || d.Family() != Gamma && d.Family() != Lognormal && d.Family() != Weibull {
			parameters[i] *= factor
		}
	}
	return NewDistribution(d.Family(), parameters...)
}

// IsExponential reports whether the time has no memory.
func (d Distribution) IsExponential() bool { return d.Family() == Gamma && d.CV() == 1 }

// gammaOf returns the gamma distribution of a valid mean and cv.
func gammaOf(mean, cv float64) Distribution {
	d, _ := NewDistribution(Gamma, mean, cv)
	return d
}
