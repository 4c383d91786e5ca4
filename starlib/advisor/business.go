package advisor

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/core/sim"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// The proposal in a manager's terms: shifts, years and money.

func (r *report) findShifts(ctx context.Context, _ advice.Request) error {
	const visits, fewest, most = 5e6, 200, 2000 // of parts to stations; shifts
	line := r.file.Line
	for n, e := range []*core.Evaluation{r.advice.Baseline, r.advice.Proposed} {
		if r.shift == 0 || n == 0 && (r.standsStill() || e == r.advice.Proposed) {
			continue
		}
		shifts := min(max(visits*r.effort()/(r.shift*line.Capacity()*float64(line.Len())), fewest), most)
		outputs, _, err := sim.Evaluator{Seed: r.Seed}.Outputs(ctx, e.Line, e.Buffers, r.shift, int(shifts))
		if err != nil {
			return fmt.Errorf("--shift: %w", err)
		}
		r.shifts[n] = slices.Sorted(slices.Values(outputs))
	}
	return nil
}

// quota returns the parts that the target asks of a shift, or 0.
func (r *report) quota() int { return int(math.Ceil(r.target * r.shift * (1 - 1e-9))) }

// chanceOfQuota returns the share of some shifts that make it.
func (r *report) chanceOfQuota(outputs []int) float64 {
	short, _ := slices.BinarySearch(outputs, r.quota())
	return 1 - float64(short)/float64(len(outputs))
}

func (r *report) perShift() (entries []entry) {
	before, after := r.shifts[0], r.shifts[1]
	if after == nil {
		return nil
	}
	say := func(outputs []int) string {
		if r.Target != nil {
			return render.Chance(r.chanceOfQuota(outputs))
		}
		return render.Digits(float64(outputs[len(outputs)/10]), outputDigits)
	}
	text := fmt.Sprintf("9 in 10 shifts make at least %s parts", say(after))
	if r.Target != nil {
		text = fmt.Sprintf("the chance that a shift makes its quota of %d is %s", r.quota(), say(after))
	}
	if before != nil {
		text += r.against(say(before))
	}
	text += ", if every figure is exact"
	if period, _ := r.file.Line.Period(); period > 0 {
		text += "; a shift is any " + r.duration(r.shift) + " of the line's clock, breaks and nights included"
	}
	return []entry{{Label: "Shift", Text: text}}
}

// spending returns what is bought costs. Slots that are removed bring nothing back.
func (r *report) spending() float64 {
	if r.buys() {
		return r.advice.Cost
	}
	added := slices.Clone(r.advice.Proposed.Buffers)
	for b, slots := range r.file.Line.Buffers() {
		added[b] = max(added[b]-slots, 0)
	}
	return r.file.Line.Cost(added)
}

func (r *report) hasPrices() bool {
	return r.buys() || r.Budget != nil || r.file.Line.SlotCosts() != nil
}

func (r *report) costs() (entries []entry) {
	if r.buys() {
		return r.bill()
	} else if !r.hasPrices() {
		return nil
	}
	text := r.money(r.advice.Cost) + " for all slots"
	if present := r.file.Line.Buffers(); present != nil {
		text = fmt.Sprintf("%s of new spending, on the added slots", r.money(r.spending()))
		if r.spending() > (r.advice.Cost-r.file.Line.Cost(present))*(1+1e-9) {
			text += "; removed ones bring no money back"
		}
	}
	if entries = labelled("Cost", []string{text}); r.Budget != nil {
		entries = append(entries, entry{Label: "Budget", Text: fmt.Sprintf("%s for all slots, today's included; the proposal's come to %s", r.money(*r.Budget), r.money(r.advice.Cost))})
	}
	return entries
}

// yearly returns the further parts in a year that a gain brings.
func (r *report) yearly(gain float64) float64 {
	return gain * r.advice.Baseline.Throughput * r.Hours * linefile.Seconds("h") / linefile.Seconds(r.file.Line.TimeUnit())
}

// payback returns the years in which a gain earns the spending, which may be infinite.
func (r *report) payback(gain float64) float64 { return r.spending() / max(r.yearly(gain)*r.Margin, 0) }

func (r *report) perYear() (entries []entry) {
	if r.Hours == 0 || !r.changes() {
		return nil
	}
	say := func(figure func(gain float64) string) string {
		return fmt.Sprintf("about %s (%s to %s)", figure(r.advice.Gain), figure(r.doubt.Gain.Low), figure(r.doubt.Gain.High))
	}
	text := say(func(gain float64) string { return grouped(r.yearly(gain), 2) }) + fmt.Sprintf(" more parts in %s hours", grouped(r.Hours, 6))
	if r.Margin > 0 {
		text += ", which earn " + say(func(gain float64) string { return grouped(r.yearly(gain)*r.Margin, 2) }) + r.currency()
	}
	if entries = labelled("Per year", []string{text + ", provided that they can be sold"}); r.Margin == 0 {
		return entries
	}
	months := func(gain float64) string {
		switch years := r.payback(gain); {
		case years > 50:
			return "never"
		case years >= 2:
			return render.Digits(years, 2) + " years"
		case years < 1.0/12:
			return "under a month"
		default:
			return render.Digits(12*years, 2) + " months"
		}
	}
	payback := entry{Label: "Payback", Text: "nothing is spent"}
	if !r.hasPrices() {
		payback.Text, payback.Option = "unknown, since the slots have no prices.", `For a payback, add a column "Cost per slot".`
	} else if r.spending() > 0 {
		payback.Text = fmt.Sprintf("%s (%s to %s)", months(r.advice.Gain), months(r.doubt.Gain.High), months(r.doubt.Gain.Low))
	}
	return append(entries, payback)
}
