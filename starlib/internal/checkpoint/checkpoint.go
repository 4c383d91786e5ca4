// Package checkpoint stores the finished cases of a sweep. docs/studies.md
// describes the format.
//
// Each process appends to a file of its own, so shards need no locks, even on a
// network file system. Each line has a checksum, so a torn one costs one case.
package checkpoint

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/starline-lab/starline/starlib/internal/atomicfile"
)

const (
	formatName = "starline-checkpoint"
	version    = 1
	extension  = ".jsonl"

	// A record reaches the kernel at once, which is safe from any end of the
	// process. It reaches the disk within this time, as one flush serves many.
	syncDelay = time.Second
)

// A header is the first line of a file.
type header struct {
	Format      string `json:"format"`
	Version     int    `json:"version"`
	Function    string `json:"function"`
	Fingerprint string `json:"fingerprint"`
	Revision    int    `json:"revision"` // of the solvers; 0 in files that do not say
}

// A Record is one finished case.
type Record struct {
	Key    string            `json:"key"`
	Case   string            `json:"case"`            // for people
	Files  map[string]string `json:"files,omitempty"` // the SHA-256 of each file that it read
	Result json.RawMessage   `json:"result"`

	// Stale means that the result rests on another revision of the solvers. It is
	// written only where that is so although the file's revision is the present one.
	Stale bool `json:"stale,omitempty"`

	// OtherCode means that the record is of a function with the same name and another fingerprint.
	OtherCode bool `json:"-"`
}

// A line ends in a CRC-32 of all that comes before this suffix.
const checksumSuffix = `,"crc":"%08x"}` + "\n"

var checksumLength = len(fmt.Sprintf(checksumSuffix, 0))

// A Log reads and writes the records of one function, as its fingerprint identifies it.
type Log struct {
	directory string
	header    header

	mutex   sync.Mutex
	file    *os.File
	pending *time.Timer // the coming flush, if any
	failure error
}

// New returns the log in a directory, which need not exist yet.
func New(directory, function, fingerprint string, revision int) *Log {
	return &Log{directory: directory, header: header{formatName, version, function, fingerprint, revision}}
}

// Read visits every whole record of a function with the log's name.
func (l *Log) Read(ctx context.Context, visit func(Record)) error {
	entries, err := os.ReadDir(l.directory)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot read the directory %s: %w", l.directory, atomicfile.Cause(err))
	}
	for _, entry := range entries {
		if path := filepath.Join(l.directory, entry.Name()); strings.HasSuffix(path, extension) {
			// Stat follows a link. One that leads nowhere costs its cases, as a missing file would.
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				if err := l.readFile(ctx, path, visit); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (l *Log) readFile(ctx context.Context, path string, visit func(Record)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	var found header
	if line, _ := reader.ReadSlice('\n'); json.Unmarshal(line, &found) != nil || found.Format != formatName {
		return nil // not ours, or torn before its first record
	}
	if found.Version > version {
		return fmt.Errorf("%s has format version %d, but this Starline reads up to %d; upgrade, or use another directory", path, found.Version, version)
	}
	for found.Function == l.header.Function && ctx.Err() == nil {
		line, err := reader.ReadBytes('\n')
		var record Record
		if whole(line) && json.Unmarshal(line, &record) == nil {
			record.Stale = record.Stale || found.Revision != l.header.Revision
			record.OtherCode = found.Fingerprint != l.header.Fingerprint
			visit(record)
		}
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func whole(line []byte) bool {
	line = append(bytes.TrimRight(line, "\r\n"), '\n')
	body := len(line) - checksumLength
	return body > 0 && string(line[body:]) == fmt.Sprintf(checksumSuffix, crc32.ChecksumIEEE(line[:body]))
}

// Start creates the file that Append writes to.
func (l *Log) Start() (err error) {
	if err = makeDirectory(l.directory); err == nil {
		name := l.header.Fingerprint[:8] + "-" + strings.ToLower(rand.Text()[:12]) + extension
		l.file, err = os.OpenFile(filepath.Join(l.directory, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_APPEND, 0o666)
	}
	if err == nil {
		if err = json.NewEncoder(l.file).Encode(l.header); err != nil {
			l.file.Close()
		}
	}
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w", l.directory, atomicfile.Cause(err))
	}
	atomicfile.SyncDirectory(l.directory)
	return nil
}

// makeDirectory is os.MkdirAll, with each new directory flushed to the disk.
func makeDirectory(path string) error {
	var parents []string
	for missing := filepath.Clean(path); filepath.Dir(missing) != missing; missing = filepath.Dir(missing) {
		if info, err := os.Stat(missing); err == nil && !info.IsDir() { // of which Windows says that it is not found
			return fmt.Errorf("%s is not a directory", missing)
		} else if err == nil {
			break
		}
		parents = append(parents, filepath.Dir(missing))
	}
	err := os.MkdirAll(path, 0o777)
	for _, parent := range parents {
		atomicfile.SyncDirectory(parent)
	}
	return err
}

// Append stores a record. Goroutines may call it at once.
func (l *Log) Append(record Record) error {
	line, err := json.Marshal(record)
	if err != nil {
		return err
	}
	line = line[:len(line)-1]
	line = fmt.Appendf(line, checksumSuffix, crc32.ChecksumIEEE(line))

	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.failure == nil {
		_, err = l.file.Write(line)
		l.note(err)
	}
	if l.pending == nil {
		l.pending = time.AfterFunc(syncDelay, l.flush)
	}
	return l.failure
}

func (l *Log) flush() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.pending != nil { // else Close has done it
		l.note(l.file.Sync())
		l.pending = nil
	}
}

func (l *Log) note(err error) {
	if err != nil && l.failure == nil {
		l.failure = fmt.Errorf("cannot write to the checkpoint %s: %w; the cases stored so far are safe", l.directory, atomicfile.Cause(err))
	}
}

// Close flushes the file to the disk.
func (l *Log) Close() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.pending != nil {
		l.pending.Stop()
		l.pending = nil
	}
	l.note(l.file.Sync())
	l.note(l.file.Close())
	return l.failure
}
