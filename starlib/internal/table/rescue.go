package table

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Rescue follows a failure to write path. It saves the table somewhere else, so that
// a script's last step cannot lose its work, and returns the failure with the new place.
func (t *Table) Rescue(path string, failure error) error {
	if rescued := t.Dump(filepath.Ext(path)); rescued != "" {
		return fmt.Errorf("%w; the table is saved in %s", failure, rescued)
	}
	return failure
}

// Dump writes the table to a new file wherever it can, in one of the given types or else as CSV.
// It returns the file's path, or "". It may run while the process cleans up after a signal.
func (t *Table) Dump(extensions ...string) string {
	home, _ := os.UserHomeDir()
	name := "starline-rescue-" + strings.ToLower(rand.Text()[:8])
	for _, extension := range append(extensions, ".csv") {
		var content bytes.Buffer
		if t.write(&content, extension) != nil {
			continue
		}
		for _, directory := range []string{os.TempDir(), ".", home} {
			path := filepath.Join(directory, name+extension)
			if os.WriteFile(path, content.Bytes(), 0o600) == nil {
				return path
			}
			os.Remove(path) // what a full disk took of it
		}
	}
	return ""
}
