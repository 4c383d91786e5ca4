package atomicfile

import (
	"errors"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

const accessACL = "system.posix_acl_access"

// keepACL gives file the ACL, or none, and the user's own attributes of the one at path. It reports whether it could.
func keepACL(file *os.File, path string) bool {
	const largest = 64 << 10
	isAbsent := func(err error) bool { return errors.Is(err, unix.ENODATA) || errors.Is(err, unix.ENOTSUP) }
	if err := unix.Fremovexattr(int(file.Fd()), accessACL); err != nil && !isAbsent(err) { // which it may have from its directory
		return false
	}
	buffer := make([]byte, largest)
	size, err := unix.Listxattr(path, buffer)
	if err != nil {
		return isAbsent(err)
	}
	for name := range strings.SplitSeq(string(buffer[:size]), "\x00") {
		if strings.HasPrefix(name, "system.") || strings.HasPrefix(name, "user.") || name == "security.selinux" {
			if size, err = unix.Getxattr(path, name, buffer); err != nil || unix.Fsetxattr(int(file.Fd()), name, buffer[:size], 0) != nil {
				return false
			}
		}
	}
	return true
}
