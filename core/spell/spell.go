// Package spell suggests what a mistyped name was meant to be.
package spell

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Suggest returns " (did you mean x?)" for the candidate nearest to word, or "" if none is near.
func Suggest(word string, candidates []string) string {
	best, least := "", 2*min(len(word)/3+2, len(word))-1
	lower := strings.ToLower(word)
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		other := strings.ToLower(candidate)
		// Distances are doubled, so that a shared beginning can break a tie.
		distance := 2 * levenshtein.ComputeDistance(lower, other)
		if len(word) >= 3 && len(other) >= 3 && (strings.HasPrefix(other, lower) || strings.HasPrefix(lower, other)) {
			distance = min(distance, 4) - 1
		}
		if distance < least && candidate != word {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return " (did you mean " + best + "?)"
}
