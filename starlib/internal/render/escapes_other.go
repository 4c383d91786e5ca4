//go:build !windows

package render

import "os"

func obeysEscapes(*os.File) bool { return true }
