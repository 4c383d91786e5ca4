package study

import (
	"crypto/sha256"
	"fmt"
	"os"
	"sync"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/textfile"
	"github.com/starline-lab/starline/starlib/internal/engine"
)

// DependOn notes that the case which a session is computing, if any, reads a line file.
func DependOn(session *engine.Session, path string) {
	if session.FileRead != nil {
		session.FileRead(path, fileDigest(path))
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

// A fileSet collects the files that one case reads, in its own sweeps too.
type fileSet struct {
	mutex   sync.Mutex
	digests map[string]string
	parent  func(path, digest string)
}

func (f *fileSet) add(path, digest string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.digests == nil {
		f.digests = map[string]string{}
	}
	if f.digests[path] = digest; f.parent != nil {
		f.parent(path, digest)
	}
}
