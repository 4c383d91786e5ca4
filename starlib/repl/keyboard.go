package repl

import (
	"bytes"
	"io"
	"regexp"
	"sync"
	"unicode/utf8"
)

const (
	ctrlD = 4
	ctrlZ = "\x1a"

	endOfPaste = "\x1b[201~"

	// These private characters pass through readline as text, and the listener acts on them.
	literalTab = '\uE000'
	deleteKey  = '\uE001'
	dropIndent = '\uE002' // the line brings its own indentation
)

// keyFixes are keys that readline mishandles, and what it gets instead.
var keyFixes = map[string]string{
	"\x1b[3~": string(deleteKey),         // which would end the REPL on an empty line
	"\x1b[1~": "\x01", "\x1b[7~": "\x01", // Home
	"\x1b[4~": "\x05", "\x1b[8~": "\x05", // End
	"\x1b[1;5D": "\x1bb", "\x1b[1;5C": "\x1bf", // Ctrl with an arrow
	"\x1b[200~": "", endOfPaste: "", // round a paste
	"\x00": "", // Ctrl-Space, which would end the REPL too
}

var escapeKey = regexp.MustCompile("^(\x1b(\\[[0-9;]*[A-Za-z~]|O.|[^\\[O\n\x03\x04]))")

// A keyboard hands readline one key at a time, so that it never takes in more
// than its own line, and tells pasted tabs from typed ones.
type keyboard struct {
	mutex sync.Mutex // readline reads on a goroutine of its own
	*queue
	pasting bool // the pending input came as several lines at once
	fresh   bool // no key has been read on this line
	last    byte

	onSuspend func()
}

func (k *keyboard) Close() error { return nil }

func (k *keyboard) Read(p []byte) (int, error) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for {
		if len(k.pending) == 0 {
			if !k.wait() {
				return 0, io.EOF
			}
			if len(k.pending) > 1 || bytes.HasPrefix(k.pending, []byte{0x1b}) {
				k.waiting() // now, while the terminal is raw and echoes nothing
			}
			end := bytes.IndexByte(k.pending, '\n')
			k.pasting = end >= 0 && end < len(k.pending)-1
		}
		if key := k.nextKey(); key != "" {
			return copy(p, key), nil
		}
	}
}

func (k *keyboard) nextKey() string {
	if len(k.pending) == 0 {
		return ""
	}
	if _, whole := k.peekLine(); k.fresh && (k.pending[0] == ' ' || k.pending[0] == '\t' && whole) {
		k.fresh, k.last = false, ' '
		return string(dropIndent)
	}
	if !utf8.FullRune(k.pending) {
		k.waiting()
	}
	_, size := utf8.DecodeRune(k.pending)
	size = max(size, len(escapeKey.Find(k.pending[:min(len(k.pending), 16)])))
	key, before := string(k.pending[:size]), k.last
	k.pending, k.fresh, k.last = k.pending[size:], false, key[0]
	_, whole := k.peekLine()
	switch fixed, known := keyFixes[key]; {
	case known:
		return fixed
	case key == ctrlZ:
		k.onSuspend()
		return ""
	case key == "\x1b": // alone, it would swallow the next key
		return ""
	case key == "\t" && whole && (k.pasting || before == ' ' || before == '\t'):
		return string(literalTab)
	}
	return key
}
