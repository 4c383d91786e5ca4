package atomicfile

import (
	"errors"
	"io"
	"os"
	"testing"
)

func write(path, text string) error { return Write(path, Bytes([]byte(text))) }

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, path, want string) {
	t.Helper()
	if data, err := os.ReadFile(path); string(data) != want {
		t.Errorf("%s holds %q, want %q: %v", path, data, want, err)
	}
}

func TestAFailureLeavesTheOldFileAndNoOther(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, write("file", "first"), write("file", "old"), os.WriteFile("locked", []byte("kept"), 0o444))
	failed := Write("file", func(w io.Writer) error { return errors.Join(Bytes(make([]byte, 1<<16))(w), io.ErrUnexpectedEOF) })
	for _, err := range []error{failed, write("locked", "new"), write(".", "new"), write("absent/x", "new")} {
		if !errors.Is(err, ErrWrite) {
			t.Errorf("got %v", err)
		}
	}
	holds(t, "file", "old")
	holds(t, "locked", "kept")
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("got %v", entries)
	}
	check(t, os.Chmod("locked", 0o666))
}

func TestHardLinksAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, write("one", "the old text"), os.Link("one", "other"))
	for _, text := range []string{"short", "longer than ever before"} {
		check(t, write("one", text))
		holds(t, "other", text)
	}
}

func TestSameForeseesWhatTheSystemDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("folder", 0o777))
	for _, pair := range [][2]string{{"X.xlsx", "x.XLSX"}, {"a.csv", "folder/../a.csv"}, {"b.csv", "folder/b.csv"}, {"c.csv", "d.csv"}} {
		before := Same(pair[0], pair[1])
		check(t, write(pair[0], "first"), write(pair[1], "second"))
		data, _ := os.ReadFile(pair[0])
		if want := string(data) == "second"; before != want || Same(pair[0], pair[1]) != want {
			t.Errorf("%q: got %v, want %v", pair, before, want)
		}
	}
}
