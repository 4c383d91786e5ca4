package builtins_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// madeUpLog runs three stations with two slots between them, for 8 hours a day. The second fails.
const madeUpLog = `
load("logs.star", "fit_times", "fit_stops")
def run(parts, blocked=False, slowing=0):
    r, visits, stops, starts, frees = rng(1), [], [], [[], [], []], [0, 0, 0]
    worked, clock = [0, 0, 0], lambda t: t + t // 28800 * 57600
    for n in range(parts):
        arrives = 0
        for i, mean in enumerate([38, 40, 43]):
            start, work = max(arrives, frees[i] + 4), mean * r.uniform(0.8, 1.2) * (1 + slowing * n / parts)
            worked[i] += work
            if i == 1 and r.random() < work / 4000:
                repair = r.uniform(200, 800)
                stops.append({"at": "B", "from": clock(start), "to": clock(start + repair)})
                work += repair
            starts[i].append(start)
            arrives = max(start + work, starts[i + 1][n - 2] if i < 2 and n >= 2 else 0)
            frees[i] = arrives
            visits.append({"at": "ABC"[i], "from": clock(start), "to": clock(arrives if blocked else start + work)})
    visits[7]["to"] = None
    r.shuffle(visits)
    return visits + visits[:3], stops, worked, parts / frees[2]
shop = line(names=["A", "B", "C"], times=1, mtbf=5, mttr=5, buffers=2, unit="s")
columns = {"station": "at", "start": "from", "end": "to"}
`

func TestAFittedLineMakesWhatItsLogDid(t *testing.T) {
	output := scripttest.MustRun(t, madeUpLog+`
visits, stops, worked, output = run(6000)
fitted = fit_times(shop, visits, **columns)
print("off", round(100 * abs(simulate(fitted, parts=300000).throughput / output - 1) / 3), fitted.mtbf, fitted.bottleneck)
night = [{"at": name, "from": 28800, "to": 86400} for name in "ABC".elems()]
fitted = fit_stops(shop.replace(stops=stop(57600, every=86400, start=28800)), stops + night + stops[:1], working=worked, **columns)
print("stops", abs(fitted.mtbf[1] * len(stops) / worked[1] - 1) < 0.03, 450 < fitted.mttr[1] and fitted.mttr[1] < 550, fitted.mtbf[0])
`)
	for _, want := range []string{`\nA +6000 +1 +4 +42 `, `paused 10 times`, `off 0 \[None, None, None\] 1\n`, `stops True True 5.0\n`} {
		if !regexp.MustCompile(want).MatchString(output) || strings.Contains(output, "blocked") || strings.Contains(output, "drift:") {
			t.Errorf("want %q in\n%s", want, output)
		}
	}
}

func TestALogsTrapsAreNamed(t *testing.T) {
	for code, want := range map[string]string{
		`fit_times(shop, run(1500, blocked=True)[0], **columns)`:                          "visits to A end just when a later station takes a part",
		`fit_times(shop, run(1500, slowing=0.2)[0], **columns)`:                           "drift: the time of A",
		`fit_times(shop, run(500)[0], **columns)`:                                         "few stops",
		`fit_stops(shop, run(500)[1], working=20000, **columns)`:                          "few stops: B has",
		`fit_times(shop, [{"at": "D", "from": 1, "to": 2}], **columns)`:                   `the station 'D', but the line's stations are A, B, C`,
		`fit_times(shop, [{"at": "A", "from": "6:00", "to": 2}], **columns)`:              `from: got '6:00', want a number or a time`,
		`fit_times(shop, [{"at": "A", "from": 1, "to": 2}], station="x", start=1, end=2)`: `there is no column 'x'`,
	} {
		if output, err := scripttest.Run(t, madeUpLog+code); !strings.Contains(output, want) && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %s, %v", code, output, err)
		}
	}
}
