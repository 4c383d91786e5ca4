package linefile_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/linefile"
)

// attribute returns what expected.json calls by the key, as JSON decodes it.
func attribute(t *testing.T, line *core.Line, key string) (decoded any) {
	var perStation []any
	for i, s := range line.Stations() {
		values := map[string]any{"names": s.Name, "times": s.Time, "cv": s.CV, "scrap": s.Scrap, "batch": s.BatchSize(), "machines": s.Machines, "transit": s.Transit}
		if s.Fails() {
			values["mtbf"], values["mttr"] = s.MTBF, s.MTTR
		}
		if i < line.Len()-1 {
			values["feeds"] = line.Next(i)
		}
		perStation = append(perStation, values[key])
	}
	value, ok := map[string]any{"unit": line.TimeUnit(), "buffers": line.Buffers(), "capacities": line.Capacities(),
		"min_buffers": line.MinBuffers(), "max_buffers": line.MaxBuffers(), "slot_costs": line.SlotCosts()}[key]
	if !ok {
		value = perStation
	}
	check(t, json.Unmarshal(ref.Must(json.Marshal(value))(t), &decoded))
	return decoded
}

func alike(got, want any) bool {
	switch want := want.(type) {
	case float64:
		got, ok := got.(float64)
		return ok && math.Abs(got-want) <= 1e-9*math.Abs(want)
	case []any:
		got, ok := got.([]any)
		return ok && slices.EqualFunc(got, want, alike)
	}
	return reflect.DeepEqual(got, want)
}

// An expectation says what a file reads as, what the reader says of it, and whether it "must" or "may" stop.
type expectation struct {
	Reads       map[string]any
	Says, Stops string
}

func (e expectation) check(t *testing.T, name string, file *linefile.File, err error) {
	t.Helper()
	said := fmt.Sprint(err)
	if err == nil {
		said = strings.Join(file.Warnings, "\n")
		for key, want := range e.Reads {
			if got := attribute(t, file.Line, key); !alike(got, want) {
				t.Errorf("%s: %s are %v, want %v; said %q", name, key, got, want, said)
			}
		}
	}
	mayBeSilent := err == nil && e.Stops == "may" && e.Reads != nil
	if err != nil && e.Stops == "" || err == nil && e.Stops == "must" || !mayBeSilent && !regexp.MustCompile(e.Says).MatchString(strings.ToLower(said)) {
		t.Errorf("%s: said %q, want %+v", name, said, e)
	}
}

// An .ods file without an entry was saved by LibreOffice from the workbook of the same name.
func TestSheetsAsEngineersKeepThem(t *testing.T) {
	var expected map[string]expectation
	check(t, json.Unmarshal(ref.Must(os.ReadFile("testdata/sheets/expected.json"))(t), &expected))
	for _, path := range ref.Must(filepath.Glob("testdata/sheets/*"))(t) {
		want, ok := expected[filepath.Base(path)]
		if !ok {
			want, ok = expected[strings.Replace(filepath.Base(path), ".ods", ".xlsx", 1)]
		}
		if filepath.Base(path) == "expected.json" {
			continue
		} else if !ok {
			t.Errorf("nothing is expected of %s", path)
		}
		if filepath.Base(path) == "uncalculated-zeros.ods" { // which no longer says that its zeros are stale
			want = expectation{Says: "not modelled: every formula"}
		}
		file, err := linefile.Parse(t.Context(), ref.Must(os.ReadFile(path))(t), "")
		want.check(t, path, file, err)
	}
}

// kinds are files, each with what it reads as in JSON, and a pattern for all that is said of it. "!" marks an error.
var kinds = [][3]string{
	// Breakdowns
	{"time (s),Availability (%),MTBF (min)\n10,90,9\n10,100,", `"mttr": [60, null], "mtbf": [540, null]`, "^$"},
	{"time,uptime\n10,0.8\n20,0.5", `"mttr": [100, 200], "mtbf": [400, 200]`, "^assumed repairs"},
	{"time,Downtime %,MTTR\n10,20,5\n20,0,", `"mtbf": [20, null]`, "^$"},
	{"time (s),Mean up time (min),Mean down time (s)\n10,2,5\n10,3,6", `"mtbf": [120, 180], "mttr": [5, 6]`, "^$"},
	{"time (s),Uptime (min),Downtime (min)\n10,20,5\n10,30,6", `"mtbf": [1200, 1800]`, "^not modelled.*totals"},
	{"time (s),MTBF (cycles),MTTR (s)\n10,500,5\n20,100,6", `"mtbf": [5000, 2000]`, "^$"},
	{"time (s),MTBF/MTTR (h/min)\n10,2/5\n10,n/a", `"mtbf": [7200, null], "mttr": [300, null]`, "^$"},
	{"time (s),MTTR / MTBF\n10,5 min / 2 h\n10,1 / 30 min", `"mtbf": [7200, 1800], "mttr": [300, 60]`, "^$"},
	{"time (s),failure rate (1/h),MTTR (s)\n10,2,5\n10,0,5", `"mtbf": [1800, null]`, "^$"},
	{"time (s),Failures per 1000 cycles,MTTR (s)\n10,2,5\n20,0,", `"mtbf": [5000, null]`, "^$"},
	{"time (s);Cavities;Breakdowns (/1,000 parts);MTTR (s)\n10;4;2;5\n10;1;2;5", `"mtbf": [1250, 5000]`, "^$"},
	{"time (s),Failure rate (per 100 h),MTTR (s)\n10,50,5\n10,25,5", `"mtbf": [7200, 14400]`, "^$"},
	{"time (s),Breakdowns per shift,MTBF (s),MTTR (s)\n10,2,90,5\n10,1,80,5", `"mtbf": [90, 80]`, `^not modelled.*that period.*=failure rate \(per 8 h\)`},
	{"time (s),MTBF (h),MTTR (min)\n10,1,5-10\n10,1,4 ± 1", `"mttr": [450, 240]`, "uniform"},
	{"time (s),Availability,MTTR\n10,90%,1 to 3 min\n10,,", `"mttr": [120, null], "mtbf": [1080, null]`, "uniform"},
	{"time (s),Setup (min),Lot size\n10,5-15,60\n10,,", `"capacities": [0.05, 0.1]`, "uniform"},
	{"time,MTBF,MTTR\n10,100,9-5\n10,,", ``, "!row 2, column c.*rising order"},
	{"time,MTBF,MTTR\n10,90-110,5\n10,,", ``, "!may have a spread"},
	{"time,availability,mtbf,mttr\n1,80%,9,1\n1,90%,9,1", `"mtbf": [9, 9]`, "^not modelled.*is not mtbf / "},
	{"time,Jam MTBF\n1,9\n1,9", `"mtbf": [null, null]`, "^not modelled.*jam mttr"},
	{"time,availability\n1,120%\n1,90%", ``, "^not modelled: row 2, column b.*up to 100%"},
	{"time,availability\n1,0.9\n1,90", ``, "^not modelled.*looks like a fraction"},
	// Spread
	{"time (min),Variance (min²)\n2,0.25\n4,1", `"cv": [0.25, 0.25]`, "^$"},
	{"time (min),σ (s)\n1,6\n2,6", `"cv": [0.1, 0.05]`, "^$"},
	{"time;x\n50 s ± 10%;\n4,5+/-0,9 s;", `"cv": [0.1, 0.2], "unit": "s"`, "standard deviation"},
	{"time\n1 to 3 min\n60–180 s", `"times": [2, 2]`, "uniform"},
	{"time\n\"TRIA(45,50,70)\"\n\"NORM(50, 5)\"", `"times": [55, 50], "cv": [0.09819304088496758, 0.1]`, "^$"},
	{"Cycle time (min),Cycle time (max)\n40,60\n10,30", `"times": [50, 20], "unit": ""`, "uniform"},
	{"Min time (min),Max time (min)\n40,60\n10,30", `"times": [50, 20], "unit": "min"`, "uniform"},
	{"Name,Min,Mean,Max\nA,44,50,56\nB,7,10,13", `"cv": [0.04, 0.1]`, "six standard"},
	{"Name,CT,Min,Max\nA,50,2,10\nB,40,1,5", `"cv": [1, 1]`, "^not modelled.*do not enclose"},
	{"time,distribution\n1,constant\n2,Exponential", `"cv": [0, 1]`, "^$"},
	{"time\n55-45\n1", ``, "!rising order"},
	// Plants
	{"time,FPY\n1,98\n1,100", `"scrap": [0.02, 0]`, "^$"},
	{"time,Rejects per 1000 parts\n1,3\n1,12", `"scrap": [0.003, 0.012]`, "^$"},
	{"time,Defects (per million)\n1,300\n1,0", `"scrap": [0.0003, 0]`, "^$"},
	{"time,Scrap\n1,3\n1,12", `"scrap": [0, 0]`, "^not modelled.*counts or percentages"},
	{"Time per part (s),Cavities\n10,4\n10,", `"times": [40, 10], "batch": [4, 1]`, "^$"},
	{"time (s),Setup (min),Lot size\n10,10,60\n10,,", `"capacities": [0.05, 0.1]`, "^$"},
	{"time (s),C/O (min)\n10,10\n10,5", `"capacities": [0.1, 0.1]`, "^not modelled.*lot size"},
	{"time (s),Transfer time (min),Buffer\n10,1,3\n10,,", `"transit": [60, 0]`, "^$"},
	{"Station,time,Next\nPack,1,\nA,2,Join\nJoin,3,Pack\nB,4,Join", `"names": ["A", "B", "Join", "Pack"], "feeds": [2, 2, 3, null]`, "^$"},
	{"ID,Station,time,Predecessors\n10,A,1,-\n20,B,2,-\n30,C,4,10;20", `"feeds": [2, 2, null]`, `^columns not used: "id"$`},
	{"Station,time,Predecessor\nA,1,\nB,2,A\nC,3,A", `"feeds": [1, 2, null]`, "^not modelled.*splits"},
	{"Station,time,Predecessor\nA,1,B\nB,2,A", `"feeds": [1, null]`, "^not modelled.*loops"},
	{"Station,time,Predecessor\nA,1,\nB,2,Z", ``, `^not modelled.*no station is called "z"`},
	{"time,Buffer,Min,Max,Slot cost (€)\n1,2,1,,€5\n1,2,,4,7.5\n1", `"min_buffers": [1, 0], "max_buffers": [1e12, 4], "slot_costs": [5, 7.5]`, "^$"},
	{"time,Buffer min,Buffer max\n1,1,4\n1", `"min_buffers": [1], "max_buffers": [4], "buffers": null`, "^$"},
	{"time,Buffer (max)\n1,4\n1", `"buffers": [4]`, "^$"},
	{"time,Cost per slot\n1,-4\n1", ``, "^not modelled.*not negative"},
	// Names
	{"Operation,SMV\nA,0.5\nB,0.7", `"times": [0.5, 0.7], "unit": "min"`, "^$"},
	{"工序,加工时间（秒）,缓冲区\n锯,50,2\n车,55,", `"times": [50, 55], "unit": "s", "buffers": [2]`, "^$"},
	{"\xb9\xa4\xd0\xf2,\xca\xb1\xbc\xe4\r\n\xbe\xe2,50\r\n\xb3\xb5,55", `"names": ["锯", "车"], "times": [50, 55]`, "gb 18030"},
	{"name,time\nGr\xf6\xdfe,50\nS\xe4ge,55", `"names": ["Größe", "Säge"]`, "windows-1252"},
	{"Poste;Temps de cycle (s);Écart-type (s)\nA;50;5\nB;40;2", `"cv": [0.1, 0.05]`, "^$"},
	{"Station,Taktzeit / Cycle time (s)\nA,50\nB,40", `"times": [50, 40]`, "^$"},
	{"Station,Takt time,Standard time\nA,60,50\nB,60,40", `"times": [50, 40]`, `^columns not used: "takt time"$`},
	{"Station,Takt time\nA,60\nB,60", `"times": [60, 60]`, "^not modelled.*the same everywhere"},
	{"Station,Dwell (s)\nA,1\nB,2", ``, `!the header has "station", "dwell \(s\)".*--column "dwell \(s\)=time"`},
	{"Was,Wieviel\nA,1\nB,2", ``, `!--column wieviel=time`},
	// Layouts
	{"# Line\n\ntext\n\n| **Station** | Time (s) |\n|:--|--:|\n| a\\|b | ~~9~~ 5 |\n| ~~Old~~ | ~~7~~ |\n| `c` | **6** |\n\nmore", `"names": ["a|b", "c"], "times": [5, 6]`, "struck out"},
	{"x|y\n-|-\n1|2\n\nStation | Time\n--- | ---\nA | 1\nB | 2", `"times": [1, 2]`, "^$"},
	{"Parameter,Unit,Saw,Pack\nCycle time,s,50,40\nMTBF,h,1,2\nMTTR,min,1,2", `"names": ["Saw", "Pack"], "mtbf": [3600, 7200], "mttr": [60, 120]`, "^$"},
	{"Line 3\n,Saw,Pack,Total\nTime,50,40,90", `"names": ["Saw", "Pack"]`, `column d \("total"\) is a summary`},
	{"Station,Saw,Pack\nTime,50,4O", ``, `!row 2, column c \("time"\)`},
	{"name,time,mtbf,mttr\n,s,h,min\nA,35,3,9\nB,46,4,9", `"mtbf": [10800, 14400], "unit": "s"`, "^$"},
	{",s,h,min\nname,time,mtbf,mttr\nA,35,3,9\nB,46,4,9", `"mttr": [540, 540]`, "^$"},
	{"Station,Time (s),,,Jam (min),\n,Min,Mode,Max,MTBF,MTTR\nA,45,50,70,9,1\nB,35,40,45,,", `"times": [55, 40], "mttr": [60, null]`, "^$"},
	{"Name,Type,Time,Capacity\nA,Machine,1,\nB1,Buffer,,5\nB,Machine,2,\nC,Machine,4,", `"buffers": [5, 0]`, `^columns not used: "type"$`},
	{"Station,Task,Time\nS1,Load,20\nS1,Screw,30\nS2,Glue,12\n,Press,40", `"times": [50, 52]`, "^rows that share a name"},
	{"name,time\nA,1\nB,2\nSubtotal,3\nC,4\nD,5\nTotal for the line,12\nAverage,3", `"times": [1, 2, 4, 5]`, "summary"},
	{"name,time\nTakt 1,4\nTakt 2,4\nTakt 3,4\nTotal,12", `"times": [4, 4, 4]`, "^row 5 .* summary"},
	{"name,time\nSaw,4\nDrill,5\nTotal leak test,7", `"times": [4, 5, 7]`, "read as a station"},
	{"name,time\nA,1\nB,2\n,3", `"times": [1, 2]`, "left out"},
	{"Station,Task,Time\n1,a,20\n1,b,30\n1,Total,50\n2,c,25\n2,d,22\nStation 2 total,,47", `"times": [50, 47]`, "^row 4 sums up"},
	{"Station;Zykluszeit\nA;50\nB;45\nKundentakt;60", `"times": [50, 45]`, "summary"},
	{"time,mtbf (cycles),mttr (cycles)\n1 min 30 s,10,2\n5 s,,", `"mtbf": [900, null], "mttr": [180, null]`, "^$"},
	{"time (min/100 pcs)\n1\n2", ``, "!not that of one part"},
	{"Station,Rate,Unit\nSaw,30,pcs/min\nTurn,1800,per hour", `"times": [0.03333333333333333, 0.03333333333333333], "unit": "min"`, "^$"},
	{"Time,UoM,MTBF,UoM,MTTR (s)\n40-50,s,1,h,5\n1.5,min,,,", `"times": [45, 90], "mtbf": [3600, null]`, "uniform"},
	{"Unit,Station,Rate\npcs/min,Saw,30\npcs/h,Turn,1800", ``, "!holds units"},
	{"Station,Time,Buffer\n,s,pcs\nSaw,30,6\nTurn,60,", `"unit": "s", "buffers": [6]`, "^$"},
	{"name,time\nA,50\nB,60\nC,40\n\nShift length,28800\nShifts per day,2", `"times": [50, 60, 40]`, "summary"},
	{"name,time\nA,50\nB,60\nC,40\nLine cycle time,60\nOutput per hour,60\nWork content,150", `"times": [50, 60, 40]`, "summary"},
	{"name,time\nA,50\nB,60\nC,40\n\nBreaks,30", ``, "^not modelled.*stands apart"},
	{"name,time\nA,50\nB,60\nC,40\nBreaks,1800", ``, "^not modelled.*far slower"},
	{"name,time\nA,50\nB,60\nC,40\nAll,150", ``, "^not modelled.*the sum of the times"},
	{"name,time (s),mtbf,mttr\nA,50,200,10\nB,60,100,10\nNote: MTBF and MTTR in minutes", `"times": [50, 60]`, "^not modelled.*mentions a unit"},
	// Superscripts, calls, repeats and Markdown's slips
	{"name,time,CV²,MTBF (h)¹,MTTR (h)\nA,1 h,0.04,9,1\nB,2 h,0.25,,", `"cv": [0.2, 0.5], "mtbf": [9, null]`, "^$"},
	{"|name|Time<sup>a</sup>|SD<sup>2</sup>|\n|-|-|-|\n|A[^1]|44<sup>1</sup>|4|\n|B|40<sup>*</sup>|16|", `"names": ["A", "B"], "times": [44, 40], "cv": [0.045454545454545456, 0.1]`, "^[^\n]*footnote[^\n]*$"},
	{"|name|time|\n|-|-|\n|A|10<sup>3</sup>|\n|B|40|", ``, "!row 3, column b.*superscript"},
	{"|name|Rate (h<sup>-1</sup>)|\n|-|-|\n|A|10|\n|B|40|", `"times": [0.1, 0.025], "unit": "h"`, "^$"},
	{"time\n\"lognormal(6, sd=3)\"\n\"gamma(6, cv=2)\"\n\"normal(6, cv=0.1)\"", `"times": [6, 6, 6], "cv": [0.5, 2, 0.1]`, "^$"},
	{"time\n\"lognormal(6, 0.3)\"\n\"lognormal(6, 0.2)\"", `"cv": [0.3, 0.2]`, "^not modelled[^\n]*deviation[^\n]*row 3$"},
	{"time\n\"gamma(2, 3)\"\n5", ``, "!row 2.*deviation"},
	{"name,Obs 1,Obs 2,Obs 3,Average\nA,5,6,7,6\nB,4,5,3,4", `"times": [6, 4]`, "^not modelled[^\n]*readings[^\n]*$"},
	{"Type,name,time\nX,Cut,1\n,Sew,2\nY,Cut,3\n,Sew,4", ``, "!--where type=x"},
	{"Hall,name,time\n1,Cut,1\n1,Test,2\n2,Sew,3\n2,Test,2\n2,Pack,1", `"times": [1, 2, 3, 2, 1]`, `^not modelled: row 5 \("test"\) has the name of row 3`},
	{"|name|time|\n|-|-|\n|A|1|\n\n### Hall B\n\n|B|2|\n<!--\n|Old|9|\n-->\n|C|4|\n\nSee a | b.", `"times": [1, 2, 4]`, "^not modelled: row 5[^\n]*hall b[^\n]*$"},
	{"|name|time|\n|-|-|\n|A|1|2|\n|B|2|", ``, "!the row has 3 cells"},
	{"```\n    | # | name | time |\n    |---+------+------|\n    | 1 | A | 1 |\n    | 2 | B | 2 |\n```", `"times": [1, 2]`, "not used"},
	{"name,time\n# a\nA,1\n# b\nB,2\n# c", `"times": [1, 2]`, "^row 2 is a comment[^\n]*row 4, row 6$"},
	{"stations:\n  - name: Cut\n    time: 40\n", ``, "!yaml is not read"},
	// Columns that are not modelled, and irrelevant ones
	{"time,Pallets,Shift hours,Split %\n1,4,8,10\n2,5,7,0", ``, "table settings.*\n.*table stops.*\n.*takes and gives"},
	{"name,time,Gives\nA,1,chips\nB,2,heat\nTotal,3,", `"times": [1, 2]`, "^not modelled.*takes and gives"},
	{"Station,time\nFill,50 s/tube\nPack,60 s/box", ``, "^not modelled.*other items"},
	{"Operation,time,Stations\nSaw,30,1\nTurn,140,3", ``, "^not modelled.*stations=machines"},
	{"Step,Operation,time\n3,Pack,40\n1,Saw,50\n2,Turn,60", ``, "^not modelled.*step=sequence"},
	{"Op,Station,time\n10,Saw,50\n20A,Okuma,110\n20B,Mazak,110", ``, `^not modelled.*"20a" and "20b"`},
	{"Station,time,Needs\nFrame,50,\nWheel,60,\nJoin,40,Frame + Wheel", ``, "^not modelled.*needs=predecessor"},
	{"time,Area availability,Scrap cost\n30,98%,4\n40,70%,5", ``, `^not modelled.*area availability.*\ncolumns not used: "scrap cost"$`},
	{"time (s),MTBF (h),MTTR (min),SD (min)\n90,4,10,3\n100,4,10,4", `"cv": [1, 1]`, "^not modelled.*belong to column c"},
	{"time (s),MTBF (h),MTTR (min),SD (s)\n90,4,10,9\n100,4,10,4", `"cv": [0.1, 0.04]`, "^$"},
	{"time,Batch\n30,2401\n40,2402", `"batch": [1, 1]`, "^not modelled.*batch=batch"},
	{"time,Batch\n30,1\n400,12", `"batch": [1, 12]`, "^$"},
	{"time,Order\n30,450012\n40,450003", `"times": [30, 40]`, "^not modelled.*too large for a sequence"},
	{"time,Scrap\n30,0.5\n40,0.2", ``, "^not modelled.*half of all parts"},
	{"time (min),Breakdowns,Availability\n1,2,90%\n2,1,80%", `"mttr": [10, 20]`, "^not modelled.*needs its period"},
	{"time (s),Rate ($/h),Speed (rpm)\n30,45,450\n40,60,600", `"times": [30, 40]`, "^columns not used"},
	{"time,Parallel?\n30,no\n40,yes", ``, "^not modelled.*parallel"},
	{"time,CV\n30,low\n40,high", ``, "!--column cv=ignore"},
	{"Station,time,Spindles\nA,50,1\nB,100,2\nC,50,1", ``, "^not modelled.*spindles"},
	{"Station,time\nSaw,50\nFIFO lane,5\nMill (x2),100", ``, "^not modelled.*like a buffer.*\nnot modelled.*a count in its name"},
	{"Station,rate\nFill,600 bottles/min\nPack,30 cases/min", ``, "^not modelled.*other items"},
	{"time,OEE,Rework %,Owner\n1,80%,5,x\n1,70%,0,y", ``, `(?s)^not modelled: [^\n]*oee=availability[^\n]*\nnot modelled: [^\n]*rework[^\n]*\ncolumns not used: "owner"$`},
	{"time,Operators,Power (kW),Product\n1,1,5,A\n1,1,7,A", ``, `^columns not used: [^\n]*$`},
	{"Manual (s),Auto (s),time (s)\n1,2,3\n2,2,4", ``, `^columns not used: [^\n]*$`},
	{"Manual (s),time (s)\n1,3\n2,4", ``, `^not modelled.*manual`},
	{"name,time\nSaw,50\nLathe 1,110\nLathe 2,112\nPack,45", ``, "^not modelled.*parallel"},
	{"name,time\nStation 1,50\nStation 2,110\nStation 3,110", ``, "^$"},
}

func TestKinds(t *testing.T) {
	for _, kind := range kinds {
		var want expectation
		check(t, json.Unmarshal([]byte("{"+kind[1]+"}"), &want.Reads))
		if want.Says = strings.TrimPrefix(kind[2], "!"); want.Says != kind[2] {
			want.Stops = "must"
		}
		file, err := parse(kind[0])
		want.check(t, strconv.Quote(kind[0]), file, err)
	}
}

func TestOptionsSettleWhatIsOpen(t *testing.T) {
	text := []byte("Product,Station,Dwell (min),Operators,OEE,SD\nA,Cut,1,1,80%,0.5\nA,Sew,3,3,70%,\nB,Cut,2,1,80%,\nB,Sew,2,2,80%,")
	options := linefile.Options{Columns: map[string]string{"dwell": "time", "Operators": "machines"}, Where: map[string]string{"Product": "a"}, CV: new(0.2), Strict: true}
	if _, err := options.Parse(t.Context(), text); err == nil || !strings.Contains(err.Error(), "--column OEE=ignore") {
		t.Errorf("strict with an OEE: got %v", err)
	}
	options.Columns["OEE"] = "ignore"
	file, err := options.Parse(t.Context(), text)
	expectation{Says: "^$", Reads: map[string]any{"times": []any{1.0, 3.0}, "machines": []any{1.0, 3.0}, "cv": []any{0.5, 0.2}, "unit": "min"}}.check(t, "settled", file, err)
	for want, spoil := range map[string]func(*linefile.Options){
		"has no variability":                   func(o *linefile.Options) { o.CV = nil },
		"want 0 to 10":                         func(o *linefile.Options) { o.CV = new(-1.0) },
		`no row has "C"; there are "A"`:        func(o *linefile.Options) { o.Where = map[string]string{"Product": "C"} },
		`read one with where={"Product": "A"}`: func(o *linefile.Options) { o.Where, o.InScript = nil, true },
		`there is no column "Crew"`:            func(o *linefile.Options) { o.Columns = map[string]string{"Crew": "machines"} },
		"the meanings are ignore, name":        func(o *linefile.Options) { o.Columns = map[string]string{"OEE": "luck"} },
	} {
		spoilt := options
		spoil(&spoilt)
		if _, err := spoilt.Parse(t.Context(), text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The first release passed over all of these columns, so whatever they hold, the file must still be read.
func TestALaterColumnStopsNoFile(t *testing.T) {
	titles := []string{"Next", "Predecessor", "Task", "Sequence", "Availability", "Uptime", "Downtime (h)", "Scrap", "Yield (%)", "Cavities", "Std dev", "Variance", "SCV", "Min time", "Distribution",
		"Setup (min),Lot size", "Tool change,Tool life (h)", "Jam MTBF,Jam MTTR (h)", "MTBF/MTTR", "Failure rate (1/h),Repair (m)", "Transit time (h)", "Min buffer", "Max buffer,Least slots", "Slot cost", "Puffer davor",
		"Maschinen", "RSD", "Takes", "Gives", "Operator crew", "Min,Mode,Max", "Capacity", "Defect %"}
	for _, title := range titles {
		for _, unit := range []string{"", " (s)"} {
			for _, cells := range [][3]string{{"oil it", "new tool", ""}, {"3", "see Bob", "5"}, {"-1", "0", "-2"}, {"1500", "0.5", "7"}, {"1:30", "5-10", "2 kg"}} {
				text := "Station,Time" + unit + ",Buffer," + title
				for i, row := range []string{"Saw,40,2", "Mill,42,0", "Pack,41,"} {
					text += "\n" + row + strings.Repeat(","+cells[i], 1+strings.Count(title, ","))
				}
				if file, err := parse(text); err != nil || file.Line.Len() != 3 {
					t.Errorf("%q: got %v", text, err)
				}
			}
		}
	}
}

func TestWarningsSurviveAnError(t *testing.T) {
	_, err := parse("name,time,Operators\nA,1,2\nB,4S,1")
	if fault := new(linefile.Error); !errors.As(err, &fault) || len(fault.Warnings) != 1 || !strings.Contains(fault.Warnings[0], "Operators") {
		t.Errorf("got %#v", err)
	}
}

func ods(t testing.TB, rows string, styles ...string) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	fmt.Fprint(ref.Must(archive.Create("mimetype"))(t), "application/vnd.oasis.opendocument.spreadsheet")
	fmt.Fprintf(ref.Must(archive.Create("content.xml"))(t), `<document-content>%s<table name="Line"><table-row><table-cell value-type="string"><p>Time</p></table-cell></table-row>%s</table></document-content>`, strings.Join(styles, ""), rows)
	check(t, archive.Close())
	return packed.Bytes()
}

func repeatedRow(rows, columns int) string {
	return fmt.Sprintf(`<table-row number-rows-repeated="%d"><table-cell number-columns-repeated="%d" value-type="float" value="5"/></table-row>`, rows, columns)
}

func TestRepeatsInAnODS(t *testing.T) {
	blank := `<table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row>`
	if file := ref.Must(parse(string(ods(t, repeatedRow(3, 1)+blank))))(t); file.Line.Len() != 3 || file.Sheet != "Line" {
		t.Errorf("got %+v", file)
	}
	for _, rows := range []string{repeatedRow(1e9, 1), repeatedRow(1, 1e9), repeatedRow(1e5, 1e4), strings.Repeat(" ", linefile.MaxUnpacked)} {
		if _, err := parse(string(ods(t, rows))); err == nil || !strings.Contains(err.Error(), "more than the limit") {
			t.Errorf("%.100s: got %v", rows, err)
		}
	}
}

func TestStruckTextAndTotalsInAnODS(t *testing.T) {
	style := `<style name="T1"><text-properties text-line-through-type="single"/></style>`
	rows := `<table-row><table-cell value-type="string"><p><span style-name="T1">5</span>4</p></table-cell></table-row>` + repeatedRow(1, 1) +
		`<table-row><table-cell formula="of:=MAX([.A2:.A3])" value-type="float" value="5"/></table-row>`
	file, err := parse(string(ods(t, rows, style)))
	expectation{Reads: map[string]any{"times": []any{4.0, 5.0}}, Says: "sums up"}.check(t, "ods", file, err)
}

// FuzzODS reaches the XML, which a change to a packed file seldom leaves readable.
func FuzzODS(f *testing.F) {
	f.Add(repeatedRow(3, 2))
	f.Add(`<table-row><table-cell number-rows-spanned="2" value-type="time" time-value="PT1M"><p><span>1</span></p></table-cell></table-row><table-row><covered-table-cell/><table-cell formula="x"/></table-row>`)
	f.Fuzz(func(t *testing.T, rows string) { survives(t, ods(t, rows)) })
}

// BenchmarkRows reports how much longer ten times the rows take.
func BenchmarkRows(b *testing.B) {
	text := func(separator, rule string) func(int) []byte {
		return func(rows int) []byte {
			var out strings.Builder
			out.WriteString("Station,Cycle time (s),Std dev,Availability,MTTR (min),Predecessor,Buffer,Owner\n" + rule)
			for i := range rows {
				fmt.Fprintf(&out, "S%d,%d.5,2,95%%,5,%s,3,x\n", i+1, 40+i%7, strings.TrimSuffix(fmt.Sprint("S", i), "S0"))
			}
			return []byte(strings.ReplaceAll(out.String(), ",", separator))
		}
	}
	workbook := func(rows int) []byte {
		book := excelize.NewFile()
		check(b, book.SetSheetRow("Sheet1", "A1", &[]string{"Station", "Time", "CV"}))
		for i := range rows {
			check(b, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{fmt.Sprint("S", i), 40 + i%7, 0.2}))
		}
		return ref.Must(book.WriteToBuffer())(b).Bytes()
	}
	for name, write := range map[string]func(int) []byte{"csv": text(",", ""), "md": text("|", "-|-\n"), "xlsx": workbook,
		"ods": func(rows int) []byte { return ods(b, strings.Repeat(repeatedRow(1, 1), rows)) }} {
		b.Run(name, func(b *testing.B) {
			var spent [2]time.Duration
			for files := [][]byte{write(1000), write(10_000)}; b.Loop(); {
				for i, data := range files {
					began := time.Now()
					ref.Must(linefile.Parse(b.Context(), data, ""))(b)
					spent[i] += time.Since(began)
				}
			}
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "x-time")
		})
	}
}
