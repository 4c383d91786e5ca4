package replicate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Sum adds from left to right. The last bit of gonum's sums, and so of its means
// and variances, depends on where the numbers lie in memory.
func Sum(numbers []float64) (sum float64) {
	for _, x := range numbers {
		sum += x
	}
	return sum
}

// MeanVariance returns the mean of independent results, and the estimated variance of that mean.
func MeanVariance(results []float64) (mean, variance float64) {
	n := float64(len(results))
	mean = Sum(results) / n
	for _, x := range results {
		variance += (x - mean) * (x - mean)
	}
	return mean, variance / (n * (n - 1))
}

// HalfWidth returns half of Student's 95% interval for the mean of independent
// results, whose variance is known to be at least leastVariance.
func HalfWidth(results []float64, leastVariance float64) float64 {
	_, variance := MeanVariance(results)
	return distuv.StudentsT{Sigma: 1, Nu: float64(len(results) - 1)}.Quantile(0.975) * math.Sqrt(max(variance, leastVariance))
}
