package starlib

import (
	"runtime/debug"
	"strings"
)

// Version returns that of the running program.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "(development build)"
}
