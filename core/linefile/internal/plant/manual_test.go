package plant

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
	const path, head = "../../../../docs/plant-files.md", "| Table | Column | Holds |\n|---|---|---|\n"
	table := head
	for _, f := range append([]form{stationsForm}, furtherForms...) {
		name := "**" + f.name + "**"
		for n, title := range f.titles() {
			if f.name == optionsForm.name && n > 2 {
				table += fmt.Sprintf("|  | %s | the new values; a blank stays as it is |\n", strings.Join(f.titles()[n:], ", "))
				break
			}
			table, name = table+fmt.Sprintf("| %s | %s | %s |\n", name, title, f.column(title).about), ""
		}
	}
	page := string(ref.Must(os.ReadFile(path))(t))
	before, rest, _ := strings.Cut(page, head)
	_, after, _ := strings.Cut(rest, "|\n\n")
	if want := before + table + "\n" + after; *update {
		ref.Must(0, os.WriteFile(path, []byte(want), 0o666))(t)
	} else if page != want {
		t.Error("the table of columns is out of date; run go test ./core/linefile/internal/plant -update")
	}
}
