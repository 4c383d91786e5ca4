package study

import (
	"crypto/sha256"
	"fmt"
	"os"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/textfile"
	"github.com/starline-lab/starline/starlib/internal/engine"
)

// DependOn notes that the case which a session is computing, if any, reads a line file.
func DependOn(session *engine.Session, path string) {
	if session.Inputs != nil {
		session.Inputs.ReadFile(path, fileDigest(path))
	}
}

// fileDigest identifies a line file's content, or returns "" if it cannot be read.
func fileDigest(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	data, err := textfile.ReadAll(file, linefile.MaxSize)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256(data))
}
