// Package whole has the arithmetic of whole numbers that package math lacks.
package whole

// GCD returns the greatest common divisor of two positive numbers.
func GCD(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// LCM returns their least common multiple.
func LCM(a, b int) int { return a / GCD(a, b) * b }
