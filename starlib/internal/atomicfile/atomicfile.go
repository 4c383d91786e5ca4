// Package atomicfile replaces files so that a crash leaves the old or the new
// content, never a part.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path, or the one that it links to, with what fill writes.
func Write(path string, fill func(io.Writer) error) error {
	return replace(path, func(file *os.File, target string) error {
		buffered := bufio.NewWriter(file)
		if err := fill(buffered); err != nil {
			return err
		}
		if err := errors.Join(buffered.Flush(), file.Sync(), file.Close()); err != nil {
			return err
		}
		return os.Rename(file.Name(), target)
	})
}

// Check returns the error that Write would give before it wrote anything.
func Check(path string) error { return replace(path, func(*os.File, string) error { return nil }) }

func replace(path string, finish func(temporary *os.File, target string) error) error {
	target := path
	if real, err := filepath.EvalSymlinks(path); err == nil {
		target = real
	}
	old, err := os.Stat(target)
	if err == nil && !old.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is a directory or a device", path)
	}
	if err == nil && old.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("cannot write %s: it is read-only", path)
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(target), ".starline-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		defer os.Remove(file.Name()) // gone already after a rename
		defer file.Close()
		if old != nil {
			_ = file.Chmod(old.Mode().Perm()) // not every file system has modes
		}
		err = finish(file, target)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, Cause(err))
	}
	return nil
}

// Cause returns err without the name of a file that the user never gave.
func Cause(err error) error {
	var path *fs.PathError
	if errors.As(err, &path) {
		return path.Err
	}
	return err
}
