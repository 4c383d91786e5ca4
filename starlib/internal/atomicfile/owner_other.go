//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

func keepOwner(*os.File, fs.FileInfo) bool { return true }
func hasOtherNames(fs.FileInfo) bool       { return false }
