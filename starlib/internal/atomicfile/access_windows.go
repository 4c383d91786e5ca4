package atomicfile

import (
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// inherit gives file the ACL of the old one at path, and reports whether it can stand in for that.
func inherit(file *os.File, path string, _ fs.FileInfo) bool {
	old, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.OWNER_SECURITY_INFORMATION)
	own, errOwn := windows.GetNamedSecurityInfo(file.Name(), windows.SE_FILE_OBJECT, windows.OWNER_SECURITY_INFORMATION)
	return keepACL(file, path) && err == nil && errOwn == nil && old.String() == own.String() && !hasOtherNames(path)
}

// restrict gives a new file the ACL of its original, if that is its own and not just its directory's.
func restrict(file *os.File, path string, _ fs.FileInfo) {
	if original, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION); err == nil && isProtected(original) {
		keepACL(file, path)
	}
}

func isProtected(descriptor *windows.SECURITY_DESCRIPTOR) bool {
	control, _, err := descriptor.Control()
	return err == nil && control&windows.SE_DACL_PROTECTED != 0
}

func keepACL(file *os.File, path string) bool {
	old, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if err != nil {
		return false
	}
	var inheritance windows.SECURITY_INFORMATION = windows.UNPROTECTED_DACL_SECURITY_INFORMATION
	if isProtected(old) {
		inheritance = windows.PROTECTED_DACL_SECURITY_INFORMATION
	}
	acl, _, err := old.DACL()
	return err == nil && windows.SetNamedSecurityInfo(file.Name(), windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION|inheritance, nil, nil, acl, nil) == nil
}

func hasOtherNames(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	var info windows.ByHandleFileInformation
	return windows.GetFileInformationByHandle(windows.Handle(file.Fd()), &info) != nil || info.NumberOfLinks > 1
}
