package values_test

import (
	"testing"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.RunTestdata(t) }
