//go:build !unix && !windows

package atomicfile

import (
	"io/fs"
	"os"
)

func inherit(*os.File, string, fs.FileInfo) bool { return false }
func restrict(*os.File, string, fs.FileInfo)     {}
