package figure

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
)

// A Shape is a way to write a spread in one cell.
type Shape string

// The shapes, besides the families of core.
const (
	Single      Shape = ""
	PlusMinus   Shape = "±"
	Between     Shape = "-"
	Normal      Shape = "normal"
	Exponential Shape = "exponential"
)

var (
	plusMinusPattern = regexp.MustCompile(`^(.*\d.*?)\s*\(?(?:±|\+/?[-−])\s*(\d[^)]*|\.\d[^)]*)\)?(.*)$`)
	rangeSeparator   = regexp.MustCompile(`\s*(?:[-–—−~…]|\.{2,3}|\s(?:to|bis|à|a)\s)\s*`)

	// CallPattern matches a distribution, and gives its name, its numbers, and the last of them if that has a keyword.
	CallPattern = regexp.MustCompile(`(?i)^(n|norm|normal|u|unif|uniform|tri|tria|triang|triangular|exp|expo|exponential|lognormal|gamma|weibull|samples)\s*\(([\d.,;\se+-]+)(?:(cv|sd|shape)\s*=([\d.,\se+-]+))?\)$`)

	shapes = map[byte]Shape{'n': Normal, 'u': "uniform", 't': "triangular", 'e': Exponential, 'l': "lognormal", 'g': "gamma", 'w': "weibull", 's': "samples"}
)

// splitSpread returns the numbers of "50 ± 3", "45-55" or "tria(45, 50, 70)", or else the text.
func splitSpread(text string) (_ Shape, pieces []string, keyword string) {
	if Decimal.MatchString(text) {
		return Single, []string{text}, ""
	}
	if m := plusMinusPattern.FindStringSubmatch(text); m != nil {
		return PlusMinus, []string{m[1], m[2] + m[3]}, ""
	}
	if m := CallPattern.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(text), " "))); m != nil {
		separator := ","
		if strings.Contains(m[2], ";") {
			separator = ";"
		} else if strings.Contains(m[2], ", ") {
			separator = ", "
		}
		for piece := range strings.SplitSeq(m[2]+m[4], separator) {
			pieces = append(pieces, strings.TrimSpace(piece))
		}
		return shapes[m[1][0]], pieces, m[3]
	}
	if pieces = rangeSeparator.Split(text, 3); len(pieces) == 2 && pieces[0] != "" && pieces[1] != "" && !strings.HasSuffix(strings.ToLower(pieces[0]), "e") {
		return Between, pieces, ""
	}
	return Single, []string{text}, ""
}

// IsAmbiguous reports whether q is a distribution whose second number other programs take for something else than its cv.
func (q Quantity) IsAmbiguous() bool {
	return q.Keyword == "" && (q.Shape == "lognormal" || q.Shape == "gamma")
}

// Ambiguity says what to type for such a distribution.
const Ambiguity = "the second number could be the cv or the standard deviation; say which, as in lognormal(6, cv=0.3) or lognormal(6, sd=2)"

// Distribution returns the spread that q writes, given what converts its times. What has only a mean and a deviation is a gamma.
func (q Quantity) Distribution(time func(Quantity) float64) (core.Distribution, error) {
	var x []float64
	for _, piece := range q.Pieces {
		x = append(x, time(piece))
	}
	family, last := core.Family(q.Shape), q.Pieces[len(x)-1]
	keywords := map[Shape][]string{Normal: {"sd", "cv"}, PlusMinus: {"sd"}, "gamma": {"cv", "sd"}, "lognormal": {"cv", "sd"}, "weibull": {"shape"}}[q.Shape]
	switch want := cmp.Or(map[Shape]int{"triangular": 3, Exponential: 1, "samples": len(x)}[q.Shape], 2); {
	case len(x) != want:
		return core.Distribution{}, fmt.Errorf("%d numbers in the brackets", want)
	case q.Keyword != "" && !slices.Contains(keywords, q.Keyword), q.Keyword == "" && family == core.Weibull:
		return core.Distribution{}, errors.New("a keyword as in lognormal(6, cv=0.3), normal(6, sd=2) or weibull(6, shape=2), where 6 is the mean")
	case keywords != nil && cmp.Or(q.Keyword, keywords[0]) == "sd" && last.Unit.Kind != ShareUnit:
		x[1] /= x[0]
	case keywords != nil:
		x[1] = last.Value / cmp.Or(last.Unit.Whole, 1)
	case q.Shape == Exponential:
		x = append(x, 1)
	}
	d, err := core.NewDistribution(cmp.Or(map[Shape]core.Family{Normal: core.Gamma, PlusMinus: core.Gamma, Exponential: core.Gamma, Between: core.Uniform}[q.Shape], family), x...)
	if err != nil {
		return d, errors.New("positive times, with those of a range in rising order, and a cv of at most 10")
	}
	return d, nil
}
