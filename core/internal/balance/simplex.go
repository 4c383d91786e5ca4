package balance

import (
	"math"
	"slices"
)

// maximise returns the most that the last variable can be, when none is negative and each row is at most its bound, or
// infinity. It is the simplex method on a condensed tableau, with Bland's rule. No bound is negative, so it starts from
// zero. gonum's solver factorises anew in each step, which takes minutes for a hundred stations side by side.
func maximise(rows []form, bounds []float64, variables []int) float64 {
	const zero = 1e-11
	columns, unit := len(variables), slices.Max(bounds)
	tableau, labels := make([][]float64, len(rows)+1), make([]int, columns+len(rows)) // of the columns, and then of the rows
	for n := range tableau {
		tableau[n] = make([]float64, columns+1)
	}
	for n, row := range rows {
		greatest := math.SmallestNonzeroFloat64
		for _, weight := range row {
			greatest = max(greatest, math.Abs(weight))
		}
		for v, weight := range row {
			column, _ := slices.BinarySearch(variables, v)
			tableau[n][column] = weight / greatest
		}
		tableau[n][columns] = bounds[n] / unit / greatest
	}
	for n := range labels {
		labels[n] = n
	}
	objective := tableau[len(rows)]
	for objective[columns-1] = -1; ; {
		entering, leaving, least := -1, -1, math.Inf(1)
		for column, cost := range objective[:columns] {
			if cost < -zero && (entering < 0 || labels[column] < labels[entering]) {
				entering = column
			}
		}
		if entering < 0 {
			return objective[columns] * unit
		}
		for n, row := range tableau[:len(rows)] {
			if ratio := max(row[columns], 0) / row[entering]; row[entering] > zero && (ratio < least || ratio == least && leaving >= 0 && labels[columns+n] < labels[columns+leaving]) {
				leaving, least = n, ratio
			}
		}
		if leaving < 0 {
			return math.Inf(1)
		}
		pivot(tableau, leaving, entering)
		labels[entering], labels[columns+leaving] = labels[columns+leaving], labels[entering]
	}
}

func pivot(tableau [][]float64, leaving, entering int) {
	chosen, divisor := tableau[leaving], tableau[leaving][entering]
	chosen[entering] = 1
	for column := range chosen {
		chosen[column] /= divisor
	}
	for n, row := range tableau {
		if factor := row[entering]; n != leaving && factor != 0 {
			row[entering] = 0
			for column, weight := range chosen {
				row[column] -= float64(factor * weight)
			}
		}
	}
}
