package table

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Rescue follows a failure to write path. It saves the table somewhere else, so that
// a script's last step cannot lose its work, and returns the failure with the new place.
func (t *Table) Rescue(path string, failure error) error {
	home, _ := os.UserHomeDir()
	name := "starline-rescue-" + strings.ToLower(rand.Text()[:8])
	for _, directory := range []string{os.TempDir(), ".", home} {
		for _, extension := range []string{filepath.Ext(path), ".csv"} {
			if rescued := filepath.Join(directory, name+extension); t.Save(rescued) == nil {
				return fmt.Errorf("%w; the table is saved in %s", failure, rescued)
			}
		}
	}
	return failure
}
