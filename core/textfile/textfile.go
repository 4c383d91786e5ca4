// Package textfile reads text as people save it, in any common encoding and
// with any line ends.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ReadAll reads r to its end, and refuses more than limit bytes without reading them.
func ReadAll(r io.Reader, limit int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err == nil && len(data) > limit {
		err = fmt.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	}
	return data, err
}

// Decode returns data as UTF-8 with "\n" line ends. It knows UTF-8, UTF-16 and
// UTF-32 by their byte-order marks, and the first two also without. Anything
// else is taken for Windows-1252, which guessed reports. Binary data is an error.
func Decode(data []byte) (text string, guessed bool, err error) {
	switch scheme := wideEncoding(data); {
	case scheme != nil:
		if data, err = scheme.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return "", false, errors.New("the file starts as UTF-16 or UTF-32, but is cut off or binary")
		}
	case utf8.Valid(data):
	case strayByte(data) >= 0:
		line := 1 + bytes.Count(data[:strayByte(data)], []byte{'\n'})
		return "", false, fmt.Errorf("the file is mostly UTF-8, but line %d has a byte that is not; save it again as UTF-8", line)
	default:
		if data, err = charmap.Windows1252.NewDecoder().Bytes(data); err != nil {
			return "", false, err
		}
		guessed = true
	}
	text = tidy(data)
	if at := strings.IndexFunc(text, isBinary); at >= 0 {
		return "", false, fmt.Errorf("this is a binary file, not text: line %d has the byte 0x%02x", 1+strings.Count(text[:at], "\n"), text[at])
	}
	return text, guessed, nil
}

// DecodeChinese is [Decode] for data in GB 18030, which includes GBK. It reports whether the data could be that.
func DecodeChinese(data []byte) (text string, ok bool) {
	data, err := simplifiedchinese.GB18030.NewDecoder().Bytes(data)
	text = tidy(data)
	return text, err == nil && !strings.ContainsRune(text, utf8.RuneError) && !strings.ContainsFunc(text, isBinary)
}

// tidy drops the marks at the ends of a text, and unifies its line ends.
func tidy(data []byte) string {
	text := strings.TrimRight(strings.TrimLeft(string(data), "\uFEFF"), "\x1a") // old editors end with Ctrl-Z
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}

// strayByte returns where data first breaks UTF-8, if it has a byte-order mark
// or more good multi-byte characters than bad bytes, and is not binary; else -1.
func strayByte(data []byte) int {
	first, balance := -1, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			if balance--; first < 0 {
				first = at
			}
		}
		at += size
	}
	if (balance > 0 || bytes.HasPrefix(data, []byte("\uFEFF"))) && !bytes.ContainsFunc(data, isBinary) {
		return first
	}
	return -1
}

func isBinary(r rune) bool { return r < ' ' && !strings.ContainsRune("\t\n\v\f\x1b", r) }

// wideEncoding returns the UTF-16 or UTF-32 that data is in, or nil.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [2]int // at even and odd places
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return 4*zeros[side] > len(head) && 8*zeros[1-side] < zeros[side] }
	switch has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }; {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), has("\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
