package property

import (
	"fmt"
	"math"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// What the properties get of one station, and the setters that take more than a line.

func stationName(s core.Station) starlark.Value     { return convert.StringValue(s.Name) }
func stationTime(s core.Station) starlark.Value     { return convert.FloatValue(s.Time) }
func stationMachines(s core.Station) starlark.Value { return convert.IntValue(s.Machines) }
func stationCV(s core.Station) starlark.Value       { return convert.FloatValue(s.CV) }
func stationMTBF(s core.Station) starlark.Value {
	return convert.When(s.MTBF > 0, convert.FloatValue(s.MTBF))
}
func stationMTTR(s core.Station) starlark.Value {
	return convert.When(s.MTBF > 0, convert.FloatValue(s.MTTR))
}
func stationScrap(s core.Station) starlark.Value { return convert.FloatValue(s.Scrap) }
func stationBatch(s core.Station) starlark.Value { return convert.IntValue(s.BatchSize()) }

func stationRework(s core.Station) starlark.Value { return convert.FloatValue(s.Rework) }
func stationManual(s core.Station) starlark.Value { return convert.FloatValue(s.ManualShare()) }

func stationOperators(s core.Station) starlark.Value {
	return convert.When(s.Operators != "", starlark.String(s.Operators))
}

func stationUptime(s core.Station) starlark.Value {
	return convert.When(s.MTBF > 0, timeValue(s.MTBF, s.Uptime))
}
func stationRepair(s core.Station) starlark.Value {
	return convert.When(s.MTBF > 0, timeValue(s.MTTR, s.Repair))
}

func perStation(get func(core.Station) starlark.Value) func(*core.Line) starlark.Value {
	return func(l *core.Line) starlark.Value { return convert.ListOf(l.Stations(), get) }
}

func cell(get func(core.Station) starlark.Value) func(*core.Line) func(int) starlark.Value {
	return lineCell(func(l *core.Line, i int) starlark.Value { return get(l.Station(i)) })
}

func lineCell(get func(*core.Line, int) starlark.Value) func(*core.Line) func(int) starlark.Value {
	return func(l *core.Line) func(int) starlark.Value { return func(i int) starlark.Value { return get(l, i) } }
}

func readsBetterByTimes(l *core.Line) bool {
	return l.Has(func(s core.Station) bool { return !s.Work.IsZero() || !s.Products.IsZero() }) || len(fmt.Sprint(l.Station(0).Time)) < len(fmt.Sprint(l.Station(0).Rate))
}

func setPhases(d *draft, v starlark.Value) error {
	all, err := convert.OneOrEach(len(d.Stations), "station", convert.OrNone(convert.AtLeast(1)))(v)
	for i, phases := range all {
		if s := &d.Stations[i]; phases > 0 && d.arguments["cv"] != nil && s.Phases() != phases {
			return fmt.Errorf("%d phases contradict a cv of %g; give one of the two", phases, s.CV)
		} else if phases > 0 {
			s.CV = 1 / math.Sqrt(float64(phases))
		}
	}
	return err
}

func toRepairTime(v starlark.Value) (float64, error) {
	if v == starlark.None {
		return noRepair, nil
	}
	mttr, err := convert.Float(v)
	if err == nil && mttr < 0 {
		err = fmt.Errorf("got %g, want a time that is not negative", mttr)
	}
	return mttr, err
}
