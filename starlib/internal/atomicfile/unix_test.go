//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestLinksStayLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.MkdirAll("deep/er", 0o777), os.Symlink("deep/er", "linked"), os.Symlink("../target", "deep/er/second"),
		os.Symlink("linked/second", "first"), os.Symlink("loop", "loop"), os.Symlink("absent/x", "astray"))
	for _, text := range []string{"dangling", "there"} {
		check(t, write("first", text))
		if data, _ := os.ReadFile("deep/target"); string(data) != text {
			t.Errorf("the target holds %q", data)
		}
	}
	for _, path := range []string{"loop", "astray"} {
		if write(path, "x") == nil {
			t.Errorf("%s was written", path)
		}
	}
	for _, path := range []string{"first", "deep/er/second", "loop", "astray"} {
		_, err := os.Readlink(path)
		check(t, err)
	}
}

const otherUser, otherGroup = 4321, 4322

func TestOwnerGroupAndModeAreKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shared")
	check(t, os.WriteFile(path, nil, 0o640))
	if os.Chown(path, otherUser, otherGroup) != nil {
		t.Skip("only root can give a file away")
	}
	check(t, write(path, "new"))
	info, _ := os.Stat(path)
	if owner := info.Sys().(*syscall.Stat_t); owner.Uid != otherUser || owner.Gid != otherGroup || info.Mode().Perm() != 0o640 {
		t.Errorf("got %d:%d with the mode %v", owner.Uid, owner.Gid, info.Mode())
	}
}

func TestAFileThatThisUserMayNotWriteIsKept(t *testing.T) {
	directory := t.TempDir()
	t.Chdir(directory)
	check(t, os.Chmod(directory, 0o777), os.WriteFile("theirs", []byte("old"), 0o464))
	if os.Geteuid() == 0 { // root may write anything
		check(t, os.Chmod("theirs", 0o644), syscall.Seteuid(otherUser))
		defer func() { check(t, syscall.Seteuid(0)) }()
	}
	err := write("theirs", "new")
	if data, _ := os.ReadFile("theirs"); !errors.Is(err, fs.ErrPermission) || string(data) != "old" {
		t.Errorf("got %v, and the file holds %q", err, data)
	}
}

func TestAForeignGroupIsKept(t *testing.T) {
	directory := t.TempDir()
	t.Chdir(directory)
	check(t, os.Chmod(directory, 0o777), os.WriteFile("grouped", nil, 0o640))
	if os.Chown("grouped", otherUser, otherGroup) != nil {
		t.Skip("only root can give a file away")
	}
	check(t, syscall.Seteuid(otherUser))
	check(t, write("grouped", "new"), syscall.Seteuid(0))
	info, _ := os.Stat("grouped")
	if group := info.Sys().(*syscall.Stat_t).Gid; group != otherGroup || info.Mode().Perm() != 0o640 || info.Size() != 3 {
		t.Errorf("got %d bytes in the group %d with the mode %v", info.Size(), group, info.Mode())
	}
}

func TestACopyOfAPrivateFileIsPrivate(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("secret", nil, 0o400), WriteCopy("copy", "secret", Bytes(nil)))
	if info, _ := os.Stat("copy"); info.Mode().Perm() != 0o600 {
		t.Errorf("got the mode %v", info.Mode())
	}
}
