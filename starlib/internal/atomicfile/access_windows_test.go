package atomicfile

import (
	"errors"
	"os"
	"testing"

	"golang.org/x/sys/windows"
)

func aclOf(t *testing.T, path string) string {
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	check(t, err)
	return descriptor.String()
}

func TestAnACLIsKept(t *testing.T) {
	t.Chdir(t.TempDir())
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	check(t, err, write("private", "old"))
	usual := aclOf(t, "private")
	alone, err := windows.SecurityDescriptorFromString("D:P(A;;FA;;;" + user.User.Sid.String() + ")")
	check(t, err)
	acl, _, err := alone.DACL()
	check(t, err, windows.SetNamedSecurityInfo("private", windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION|windows.PROTECTED_DACL_SECURITY_INFORMATION, nil, nil, acl, nil))
	want := aclOf(t, "private")
	if want == usual {
		t.Skip("this file system has no ACLs")
	}
	check(t, write("private", "new"))
	if got := aclOf(t, "private"); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// A spreadsheet program holds its file open, and lets nobody write it.
func TestAFileInUseIsKept(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, write("open.xlsx", "old"))
	handle, err := windows.CreateFile(windows.StringToUTF16Ptr("open.xlsx"), windows.GENERIC_READ, windows.FILE_SHARE_READ, nil, windows.OPEN_EXISTING, 0, 0)
	check(t, err)
	if err := write("open.xlsx", "new"); !errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		t.Errorf("got %v", err)
	}
	check(t, windows.CloseHandle(handle))
	if holds(t, "open.xlsx", "old"); !Same("open.xlsx", "OPEN.XLSX") || !Same("New.csv", "new.CSV") {
		t.Error("the case of a name counts")
	}
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("got %v", entries)
	}
}
