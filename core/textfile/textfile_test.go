package textfile_test

import (
	"strings"
	"testing"

	"github.com/starline-lab/starline/core/textfile"
)

func TestDecode(t *testing.T) {
	for _, saved := range []string{
		"é\n=", "\xef\xbb\xbfé\r\n=", "\xe9\r=\x1a",
		"\xff\xfe\xe9\x00\r\x00\n\x00=\x00", "\xe9\x00\n\x00=\x00", "\xfe\xff\x00\xe9\x00\n\x00=", "\x00\xe9\x00\n\x00=",
		"\xff\xfe\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00=\x00\x00\x00",
	} {
		if got, _, err := textfile.Decode([]byte(saved)); got != "é\n=" || err != nil {
			t.Errorf("%q decodes to %q, %v", saved, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for saved, want := range map[string]string{
		"x = 1\n\x00print(x)": "line 2 has the byte 0x00", "\x7fELF\x02\x01\x01": "binary", "\xff\xfea\x00b": "cut off", "\xef\xbb\xbf\xe9": "mostly UTF-8",
		"éé\n\xe9": "line 2 has a byte",
	} {
		if _, _, err := textfile.Decode([]byte(saved)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", saved, err, want)
		}
	}
}
