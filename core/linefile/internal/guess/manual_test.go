package guess

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	ref "github.com/starline-lab/starline/core/internal/reference"
)

var update = flag.Bool("update", false, "rewrite the manual's table of columns")

func TestManualListsTheColumns(t *testing.T) {
	const path, head = "../../../../docs/spreadsheets.md", "| Column | Also called | Key | Meaning |\n|---|---|---|---|\n"
	table := head
	for _, u := range uses {
		title, others := usualTitle(u.role), []string{}
		if readTitle(title).role != u.role {
			t.Errorf("%q is not read as %s", title, u.role)
		}
		for _, other := range known().lists[u.role][1:] {
			if len(others) < 3 && !strings.HasPrefix(squeeze(other), squeeze(title)) {
				others = append(others, other)
			}
		}
		table += fmt.Sprintf("| %s | %s | `%s` | %s |\n", title, strings.Join(others, ", "), u.role, u.about)
	}
	page := string(ref.Must(os.ReadFile(path))(t))
	before, rest, _ := strings.Cut(page, head)
	_, after, _ := strings.Cut(rest, "|\n\n")
	if want := before + table + "\n" + after; *update {
		ref.Must(0, os.WriteFile(path, []byte(want), 0o666))(t)
	} else if page != want {
		t.Error("the table of columns is out of date; run go test ./core/linefile/internal/guess -run Manual -update")
	}
}

func TestNoTitleMeansTwoThings(t *testing.T) {
	for role, titles := range known().lists {
		for _, title := range titles {
			if got := known().meanings[squeeze(title)].role; got != role && known().phrases[role] == nil {
				t.Errorf("%q is listed for %s and for %s", title, got, role)
			}
			if _, used := role.use(); used && readTitle(title).role != role {
				t.Errorf("%q is read as %q, not as %s", title, readTitle(title).role, role)
			}
		}
	}
}
