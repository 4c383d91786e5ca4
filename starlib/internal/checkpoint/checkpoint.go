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
}

// A Record is one finished case.
type Record struct {
	Key    string            `json:"key"`
	Case   string            `json:"case"`            // for people
	Files  map[string]string `json:"files,omitempty"` // the SHA-256 of each file that it read
	Result json.RawMessage   `json:"result"`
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
func New(directory, function, fingerprint string) *Log {
	return &Log{directory: directory, header: header{formatName, version, function, fingerprint}}
}

// Read visits every whole record of the log's function. others reports that
// there are records of a function with the same name and another fingerprint.
func (l *Log) Read(ctx context.Context, visit func(Record)) (others bool, err error) {
	entries, err := os.ReadDir(l.directory)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, fmt.Errorf("cannot read the directory %s: %w", l.directory, atomicfile.Cause(err))
	}
	for _, entry := range entries {
		if entry.Type().IsRegular() && strings.HasSuffix(entry.Name(), extension) {
			found, err := l.readFile(ctx, filepath.Join(l.directory, entry.Name()), visit)
			if err != nil {
				return false, err
			}
			others = others || found != l.header && found.Function == l.header.Function
		}
	}
	return others, nil
}

func (l *Log) readFile(ctx context.Context, path string, visit func(Record)) (found header, err error) {
	file, err := os.Open(path)
	if err != nil {
		return found, err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	if line, _ := reader.ReadSlice('\n'); json.Unmarshal(line, &found) != nil || found.Format != formatName {
		return header{}, nil // not ours, or torn before its first record
	}
	if found.Version > version {
		return found, fmt.Errorf("%s has format version %d, but this Starline reads up to %d; upgrade, or use another directory", path, found.Version, version)
	}
	for found == l.header && ctx.Err() == nil {
		line, err := reader.ReadBytes('\n')
		var record Record
		if whole(line) && json.Unmarshal(line, &record) == nil {
			visit(record)
		}
		if err == io.EOF {
			break
		} else if err != nil {
			return found, err
		}
	}
	return found, ctx.Err()
}

func whole(line []byte) bool {
	line = append(bytes.TrimRight(line, "\r\n"), '\n')
	body := len(line) - checksumLength
	return body > 0 && string(line[body:]) == fmt.Sprintf(checksumSuffix, crc32.ChecksumIEEE(line[:body]))
}

// Start creates the file that Append writes to.
func (l *Log) Start() (err error) {
	if err = os.MkdirAll(l.directory, 0o777); err == nil {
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
	return nil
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
