package study

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"

	"github.com/starline-lab/starline/core/tablefile"
	"github.com/starline-lab/starline/starlib/internal/engine"
)

// DependOn notes that the case which a session is computing, if any, reads a file.
func DependOn(session *engine.Session, path string) {
	if session.Inputs != nil {
		session.Inputs.ReadFile(path, fileDigest(path))
	}
}

// fileDigest identifies a file's content, or returns "" if it cannot be read.
func fileDigest(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := sha256.New()
	if size, err := io.Copy(digest, io.LimitReader(file, tablefile.MaxSize+1)); err != nil || size > tablefile.MaxSize {
		return ""
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}
