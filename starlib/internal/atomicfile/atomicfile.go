// Package atomicfile replaces files so that a crash leaves the old or the new
// content, never a part.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/cleanup"
)

// ErrWrite is wrapped by every error of [Write].
var ErrWrite = errors.New("cannot write")

// Write replaces the file at path, or the one that it links to, with what fill writes. The file keeps its
// permissions, ACL, owner, group and further names. Where a new file cannot have those, the old one is overwritten
// once the new content is complete.
func Write(path string, fill func(io.Writer) error) error { return WriteCopy(path, "", fill) }

// Bytes returns what fills a file with some content.
func Bytes(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

// WriteCopy is Write for a copy of the original, if that is not "". A new file is then open to no more users than that.
func WriteCopy(path, original string, fill func(io.Writer) error) error {
	return replace(path, original, func(file *os.File, target string, canStandIn bool) error {
		buffered := bufio.NewWriter(file)
		if err := fill(buffered); err != nil {
			return err
		}
		if err := errors.Join(buffered.Flush(), file.Sync(), file.Close()); err != nil {
			return err
		}
		if !canStandIn {
			defer cleanup.Postpone()()
			return overwrite(target, file.Name())
		}
		defer SyncDirectory(filepath.Dir(target))
		return os.Rename(file.Name(), target)
	})
}

// overwrite copies source into target. It first adds what reaches past the old end, so that a full disk leaves the old content.
func overwrite(target, source string) error {
	content, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	shared := min(size, int64(len(content)))
	if _, err := file.Write(content[shared:]); err != nil {
		return cmp.Or(err, file.Truncate(size))
	}
	_, err = file.WriteAt(content[:shared], 0)
	return cmp.Or(err, file.Truncate(int64(len(content))), file.Sync())
}

// Check returns the error that Write would give before it wrote anything.
func Check(path string) error {
	return replace(path, "", func(*os.File, string, bool) error { return nil })
}

// SyncDirectory flushes a directory's entries to the disk, on systems that can.
func SyncDirectory(path string) {
	if directory, err := os.Open(path); err == nil {
		_ = directory.Sync()
		directory.Close()
	}
}

func replace(path, original string, finish func(temporary *os.File, target string, canStandIn bool) error) error {
	target, err := follow(path)
	var old fs.FileInfo
	if err == nil {
		old, err = checkWritable(target)
	}
	if err == nil {
		name := filepath.Join(filepath.Dir(target), ".starline-"+rand.Text())
		defer cleanup.Add(func() { os.Remove(name) })()
		var file *os.File
		model, _ := os.Stat(original) // without one, the file is as any new one
		mode := fs.FileMode(0o666)
		if old != nil || model != nil && model.Mode().IsRegular() {
			mode = private
		}
		if file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err == nil {
			defer os.Remove(name) // gone already after a rename
			defer file.Close()
			if old == nil && mode == private {
				restrict(file, original, model)
			}
			err = finish(file, target, old == nil || inherit(file, target, old))
		}
	}
	if err != nil {
		return fmt.Errorf("%w %s: %w", ErrWrite, path, Cause(err))
	}
	return nil
}

// follow returns the file that path leads to, which need not exist.
func follow(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		// A ".." after a linked directory must not be cleaned away before that is resolved.
		directory, name := filepath.Split(path)
		directory, err := filepath.EvalSymlinks(directory + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(directory, name)
		next, err := os.Readlink(path)
		if err != nil {
			return path, nil // it is no link
		}
		if path = next; !filepath.IsAbs(next) {
			path = directory + string(filepath.Separator) + next
		}
	}
	return "", errors.New("its links go round in a circle")
}

// checkWritable returns the file at path, or nil if there is none. A rename would replace even one that this user may not write.
func checkWritable(path string) (fs.FileInfo, error) {
	old, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil // whatever is wrong shows when the file is made
	case !old.Mode().IsRegular():
		return nil, errors.New("it is a directory or a device")
	case old.Mode().Perm()&0o222 == 0:
		return nil, errors.New("it is read-only")
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	return old, file.Close()
}

// private is the mode of a file until it has its final one.
const private = 0o600

// Same reports whether two paths lead to one file, or would once it is written.
func Same(a, b string) bool {
	one, errOne := os.Stat(a)
	other, errOther := os.Stat(b)
	if errOne == nil || errOther == nil {
		return errOne == nil && errOther == nil && os.SameFile(one, other)
	}
	a, errOne = follow(a)
	b, errOther = follow(b)
	if errOne != nil || errOther != nil || !strings.EqualFold(filepath.Base(a), filepath.Base(b)) || !Same(filepath.Dir(a), filepath.Dir(b)) {
		return false
	}
	return filepath.Base(a) == filepath.Base(b) || ignoresCase(filepath.Dir(a))
}

// ignoresCase tries it, since it differs between the file systems of one computer.
func ignoresCase(directory string) bool {
	name := ".starline-" + rand.Text() // which has capitals
	if os.WriteFile(filepath.Join(directory, name), nil, private) != nil {
		return false
	}
	defer os.Remove(filepath.Join(directory, name))
	_, err := os.Stat(filepath.Join(directory, strings.ToLower(name)))
	return err == nil
}

// Cause returns err without the name of a file that the user never gave.
func Cause(err error) error {
	var path *fs.PathError
	if errors.As(err, &path) {
		return path.Err
	}
	return err
}
