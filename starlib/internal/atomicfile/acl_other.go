//go:build unix && !linux

package atomicfile

import "os"

// keepACL cannot tell whether the file has one, since that takes the C library here. So an old file is overwritten, and a copy stays private.
func keepACL(*os.File, string) bool { return false }
