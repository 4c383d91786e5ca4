//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives file the old one's owner and group, as far as this user may. It reports whether the group is the same.
func keepOwner(file *os.File, old fs.FileInfo) bool {
	was, ok := old.Sys().(*syscall.Stat_t)
	if !ok || file.Chown(int(was.Uid), int(was.Gid)) == nil || file.Chown(-1, int(was.Gid)) == nil {
		return true
	}
	now, err := file.Stat() // not every file system lets owners be set
	return err == nil && now.Sys().(*syscall.Stat_t).Gid == was.Gid
}
