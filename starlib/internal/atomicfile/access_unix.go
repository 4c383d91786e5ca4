//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// inherit makes file like the old one at path, and reports whether it can stand in for that.
func inherit(file *os.File, path string, old fs.FileInfo) bool {
	if hasOtherNames(old) || !keepOwner(file, old) || !keepACL(file, path) {
		return false
	}
	_ = file.Chmod(old.Mode().Perm()) // not every file system has modes
	return true
}

// restrict opens a private file to those who may read the original at path, if it can be given that one's group and ACL.
func restrict(file *os.File, path string, original fs.FileInfo) {
	was, ok := original.Sys().(*syscall.Stat_t)
	if ok && file.Chown(-1, int(was.Gid)) == nil && keepACL(file, path) {
		_ = file.Chmod(original.Mode().Perm()&0o664 | private) // not every file system has modes
	}
}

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
