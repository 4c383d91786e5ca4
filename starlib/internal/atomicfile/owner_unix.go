//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives file the old one's owner and group, if this user may. It reports whether it has them.
func keepOwner(file *os.File, old fs.FileInfo) bool {
	was, ok := old.Sys().(*syscall.Stat_t)
	if !ok || file.Chown(int(was.Uid), int(was.Gid)) == nil {
		return true
	}
	now, err := file.Stat() // not every file system lets owners be set
	return err == nil && now.Sys().(*syscall.Stat_t).Uid == was.Uid && now.Sys().(*syscall.Stat_t).Gid == was.Gid
}

// hasOtherNames reports whether a file has hard links.
func hasOtherNames(file fs.FileInfo) bool {
	stat, ok := file.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}
