package flow

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

func newLinks(line *core.Line, capacity float64) []link {
	return slices.Repeat([]link{plainLink}, line.Len()-1)
}
