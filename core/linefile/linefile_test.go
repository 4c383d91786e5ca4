package linefile_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/linefile"
)

func parse(text string) (*linefile.File, error) {
	return linefile.Parse(context.Background(), []byte(text), "")
}

func plant(t *testing.T) *core.Line {
	line := ref.Must(core.NewLine([]core.Station{
		{Name: "Saw", Time: 42.5, CV: 0.2, MTBF: 5400, MTTR: 360}, {Name: "Lathe", Time: 88, Machines: 2, CV: 0.3, MTBF: 7200, MTTR: 600},
		{Name: "Mill", Time: 45, CV: 0.25, MTBF: 3600, MTTR: 450}, {Name: "Wash", Time: 38},
		{Name: "Inspect", Time: 41.5, CV: 0.8}, {Name: "Pack", Time: 36, CV: 0.5, MTBF: 10800, MTTR: 240},
	}))(t)
	return ref.Must(line.WithBuffers([]int{4, 4, 4, 4, 4}))(t).WithTimeUnit("s")
}

func TestOneLineSavedManyWays(t *testing.T) {
	for _, path := range append(ref.Must(filepath.Glob("testdata/same-*"))(t), "testdata/plant.csv") {
		file := ref.Must(linefile.Read(t.Context(), path, ""))(t)
		var warnings []string
		if strings.Contains(path, "mixed-units") {
			warnings = []string{`columns not used: "Notes"`}
		}
		if !reflect.DeepEqual(file.Line, plant(t)) || !slices.Equal(file.Warnings, warnings) || file.Assumptions != nil {
			t.Errorf("%s: got %+v, %+v", path, file, file.Line)
		}
	}
}

func TestBadFilesNameTheirCause(t *testing.T) {
	for name, want := range map[string]string{
		"bad-letter-in-number.csv":  `row 4, column B ("Cycle time (s)"): "4S" is not a number`,
		"bad-mtbf-without-mttr.csv": `row 4, column F ("MTTR (s)"): the station has an MTBF but no MTTR`,
		"bad-no-time-column.csv":    `row 1: no column gives the cycle time or the rate`,
	} {
		if _, err := linefile.Read(t.Context(), filepath.Join("testdata", name), ""); err == nil || !strings.Contains(err.Error(), name+": "+want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// In these files the first station takes 90 s and fails every 5400 s for 360 s.
var spellings = []string{
	"```csv\ntime（s）,mtbf（h）,mttr（s）\n９０,1.5,360\n5\n```",
	"ct (s),mtbf (h),mttr [min]\n0:01:30,1.5,6\n5,-,n/a",
	"Cycle time;MTBF;MTTR\n0:01:30;1:30:00;0:06:00\n0:00:05;;",
	"time (mm:ss),mtbf (h:mm),mttr (s)\n1:30,1:30,360\n0:05",
	"time,mtbf,mttr\n90 s,1.5 h,6min\n5 s,never,",
	"sep=|\ncycle_time_s|MTBF in hours|MTTR, min\n90|1,5|6\n5|0|0",
	"time/s;mtbf/s;mttr/s\n90,0;5.400;360\n5;;",
	"time (s/part),mtbf (s),mttr (s)\n90.0,\"5,400\",3.6e2\n5,inf,",
	"Time (sec.)\tMTBF (s)\tMTTR (s)\n\u00a090 \t5\u202f400\t=\"360\"\n5\t\t",
	"Line 3\n\n# all times measured\nStätion, \"Cycle\ntime (s)\" ,MTBF (s),MTTR (s)\n12\" saw, \"90\" ,5400,360\nB,5\nTotal,95",
	"time (s),rate (parts/h),mtbf (s),mttr (s),\n90,40,5400,360,\n,720,,,",
}

func TestSpellings(t *testing.T) {
	for _, text := range spellings {
		file, err := parse(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		if s := file.Line.Station(0); s.Time != 90 || s.MTBF != 5400 || s.MTTR != 360 || file.Line.Len() != 2 || file.Line.Station(1).Time != 5 || file.Line.TimeUnit() != "s" {
			t.Errorf("%q: got %+v", text, file.Line)
		}
	}
}

func TestRatesPercentagesAndBuffersBefore(t *testing.T) {
	file := ref.Must(parse("No.,Station,Name,Parts per hour,CV (%),MTBF (min),MTTR (min),Buffer (before)\n1,10,'=A,80,20,90,30,\n2,20,B,75,30%,,,7"))(t)
	want := core.Station{Name: "=A", Rate: 80, Time: 1.0 / 80, Machines: 1, CV: 0.2, MTBF: 1.5, MTTR: 0.5}
	if l := file.Line; l.Station(0) != want || l.Station(1).CV != 0.3 || l.Buffers()[0] != 7 || l.TimeUnit() != "h" {
		t.Errorf("got %+v", l)
	}
	if !slices.Equal(file.Warnings, []string{`columns not used: "No.", "Station"`}) || !slices.Equal(file.Assumptions, []string{"one machine at each station"}) {
		t.Errorf("got %+v", file)
	}
}

var refusals = map[string]string{
	"cycle time (pcs/h)\n100\n60":                                 "is a unit of a rate",
	",s,h,min\n\nLine 3\nname,time,mtbf,mttr\nA,35,3,9\nB,46,4,9": "the row above the header holds units",
	"time,name,unit\n40,A,s\n1.5,B,min":                           "this column holds units",
	"time (mm:ss)\n1.30\n1:20":                                    "the header says mm:ss",
	"cycle time min,cycle time avg\n1,2\n1,2":                     "means the same",
	"name,time\nA,1\n,s\nB,1":                                     "put it in the header",
	"":                                                            "empty",
	"1,2\n3,4":                                                    "found no header",
	"time\n1":                                                     "there are 1 below the header",
	"time;cv\n1.250;1\n2;1":                                       `row 2, column A ("time"): "1.250" could be 1.250 or 1250`,
	"time,cv\n\"1,250\",1\n2,1":                                   "could be 1250 or 1.250",
	"time;cv\n1,5;0.5\n2.500;1":                                   "row 3, column A",
	"name,time\nA,42,5\nB,3":                                      "row 2, column C: the row has 3 cells",
	"name,time,cv,buffer\nA,4,1,2\nB,3,5,1,":                      "row 3, column E",
	"time\n1:30\n2:00":                                            "could be minutes and seconds",
	"time\n0:01:30\n45":                                           "row 3, column A (\"time\"): the number has no unit",
	"time,mtbf (h),mttr (h)\n1,2,3\n1,2,3":                        "the unit is missing or unknown",
	"time (s),mtbf (h),mttr\n1,2,3\n1,2,3":                        "column C (\"mttr\"): the unit is missing",
	"time (s),mtbf (m),mttr (s)\n1,2,3\n1,2,3":                    `the unit "m" is unknown`,
	"rate (s)\n1\n2":                                              "not a unit of a rate",
	"time,cycle time\n1,1\n2,2":                                   "means the same",
	"time,rate\n2,2\n1,1":                                         "keep one of the two",
	"time\n0\n1":                                                  "want a positive time",
	"time\n1e999\n1":                                              "out of range",
	"time\n1e-200\n1":                                             "row 2, column A",
	"time\nNaN\n1":                                                "not a number",
	"time\n10²\n1":                                                "not a number",
	"time,machines\n1,1.5\n1,1":                                   "whole number of machines",
	"time,cv\n1,20\n1,1":                                          "write 20%",
	"time,mttr\n1,5\n1,":                                          "an MTTR but no MTBF",
	"time,buffer\n1,\n1,3\n1,3":                                   `"Buffer before"`,
	"time,buffer\n1,2\n1,\n1,":                                    "row 3, column B (\"buffer\"): the buffer is missing",
	"time,buffer (m)\n1,2\n1,":                                    "counted in parts",
	"name,time\nA,1\nB,\nC,1":                                     "row 3, column B (\"time\"): the station's time or rate is missing",
	"name,time\n\"A,1\nB,2\nC,3":                                  "row 2: a quote is not closed",
	"name,time,x\nA,1,\"\nB,2,\"\nC,3,\nD,4,":                     "takes in the next row",
	"\xd0\xcf\x11\xe0\xa1\xb1":                                    "old .xls",
	"PK\x03\x04":                                                  "damaged",
	"time\n1\x00\n2\n3\n4\n5\n6\n7\n8\n9\n10\n":                   "binary",
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if file, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %+v, %v; want %q", text, file, err, want)
		}
	}
	if _, err := parse(strings.Repeat("1\n", linefile.MaxSize)); err == nil || !strings.Contains(err.Error(), "limit of 8 MiB") {
		t.Errorf("a huge file: got %v", err)
	}
}

func TestNothingIsAssumedSilently(t *testing.T) {
	for text, want := range map[string]string{
		"time (s),mtbf,mttr (s)\n1,2,3\n1,2,3":         "was read in s",
		"name,time\nA,1\nB,2\n\nTakt time,9":           "is a summary",
		"name,time\nA,1\nB,2\nAll,3":                   "the sum of the times above",
		"name,time\nA,1\nB,2\n\nNote: measured in May": "is a comment",
		"MTBF in hours\ntime,mtbf,mttr\n1,3,1\n1,3,1":  "mentions a unit",
		"time,mtbf,mttr\n35,3,9\n46,4,9":               "check the units",
		"name,time\nLathe,1\nLathe,2":                  "further station in series",
		"time,cv\n1,5%\n1,8":                           "cv above 3",
		"time,machines (ID)\n1,12\n1,14":               "not used",
		"time,buffer (pallets)\n1,2\n1,":               "read as a number of parts",
		"time (shifts)\n1\n2":                          "is unknown",
		"time,cv\n1,0.5\n1,":                           "read as cv = 1",
		"name,time\nA,1\nB,1\nTotal,2":                 "is a summary",
		"name,time\nA,1\nB,1\n,3":                      "row 4 has no name",
		"time,buffer\n1,2\n1,2":                        "lies outside it",
		"name,time\nFr\xe4se,1\nB,1":                   "Windows-1252",
		"time,,\n1,x,\n1,,":                            "no title",
	} {
		if file := ref.Must(parse(text))(t); len(file.Warnings) != 1 || !strings.Contains(file.Warnings[0], want) {
			t.Errorf("%q: got %q, want %q", text, file.Warnings, want)
		}
	}
}

// FuzzParse requires that whatever is accepted is a line that can be evaluated,
// and that no error is the product of a crash.
func FuzzParse(f *testing.F) {
	for _, path := range ref.Must(filepath.Glob("testdata/*.csv"))(f) {
		f.Add(ref.Must(os.ReadFile(path))(f))
	}
	for _, path := range ref.Must(filepath.Glob("testdata/sheets/*"))(f) {
		f.Add(ref.Must(os.ReadFile(path))(f))
	}
	f.Add(ref.Must(os.ReadFile("../../scripts/sample-plant.md"))(f))
	for _, kind := range kinds {
		f.Add([]byte(kind[0]))
	}
	for _, text := range spellings {
		f.Add([]byte(text))
	}
	for text := range refusals {
		f.Add([]byte(text))
	}
	f.Fuzz(survives)
}

func survives(t *testing.T, data []byte) {
	file, err := linefile.Parse(t.Context(), data, "")
	if err != nil && strings.Contains(err.Error(), "runtime error") || strings.Contains(fmt.Sprint(err), "%!") && !bytes.Contains(data, []byte("%!")) {
		t.Fatal(err)
	}
	if err == nil && !file.Line.Assembles() && file.Line.Beyond() == "" && file.Line.Pallets() == 0 {
		ref.Lawful(t, ref.Must(decomp.Evaluator{}.Evaluate(t.Context(), file.Line, ref.Each(file.Line, 2)))(t))
	}
}
