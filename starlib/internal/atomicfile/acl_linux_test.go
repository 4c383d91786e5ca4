package atomicfile

import (
	"bytes"
	"encoding/binary"
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// readableBy returns, in the kernel's form, an ACL that lets one further user read and write, and the group nothing.
func readableBy(user uint32) []byte {
	const nobody = 1<<32 - 1
	acl := binary.LittleEndian.AppendUint32(nil, 2)
	for _, entry := range [][3]uint32{{0x01, 6, nobody}, {0x02, 6, user}, {0x04, 0, nobody}, {0x10, 6, nobody}, {0x20, 0, nobody}} {
		acl = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(acl, entry[0]|entry[1]<<16), entry[2])
	}
	return acl
}

func TestAnACLIsKeptAndNoneIsGained(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, write("listed", "old"), os.WriteFile("plain", nil, 0o640))
	if unix.Setxattr("listed", accessACL, readableBy(otherUser), 0) != nil {
		t.Skip("this file system has no ACLs")
	}
	check(t, unix.Setxattr(".", "system.posix_acl_default", readableBy(otherUser+1), 0), write("listed", "new"), write("plain", "new"), WriteCopy("copy", "listed", Bytes(nil)))
	for path, want := range map[string][]byte{"listed": readableBy(otherUser), "copy": readableBy(otherUser), "plain": nil} {
		got := make([]byte, 100)
		if size, _ := unix.Getxattr(path, accessACL, got); !bytes.Equal(got[:max(size, 0)], want) {
			t.Errorf("%s: got %x, want %x", path, got[:max(size, 0)], want)
		}
	}
}
