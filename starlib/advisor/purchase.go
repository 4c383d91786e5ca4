package advisor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/page"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// What to buy with new money.

// buys reports whether the question is that.
func (r *report) buys() bool { return r.Spend != nil || r.Target != nil && r.file.Options != nil }

// ownSlots gives a line without buffers the fewest that it can have, as those of today.
func (r *report) ownSlots() (err error) {
	if line := r.file.Line; line.Buffers() == nil {
		r.file.Assumptions = append(r.file.Assumptions, "no slots today, since the buffers are not given")
		r.file.Line, err = line.WithBuffers(line.LeastBuffers())
	}
	return err
}

func optionNames(options []core.Option) []string {
	names := []string{}
	for _, option := range options {
		names = append(names, option.Name)
	}
	return names
}

func (r *report) purchase() string {
	const mostNamed = 4
	a, text := r.advice, ""
	switch added := a.Purchase.Added; {
	case a.Purchase.Chosen == nil && core.Slots(added) == 0 && r.Target != nil:
		return "Buy nothing: the line reaches the target as it is."
	case a.Purchase.Chosen == nil && core.Slots(added) == 0:
		return "Buy nothing: nothing within " + r.money(*r.Spend) + " gains anything worth having."
	case core.Slots(added) > 0:
		text = " The slots: " + r.placed(added, mostNamed) + "."
	}
	return fmt.Sprintf("Buy %s, for %s.", render.Bought(a), r.money(a.Cost)) + text
}

// unpricedSlots is the rider for money that goes to slots without a price.
func (r *report) unpricedSlots() string {
	if p := r.advice.Purchase; p == nil || r.proposedLine().SlotCosts() != nil || core.Slots(p.Added) == 0 {
		return ""
	}
	return fmt.Sprintf(" This assumes that a slot costs just %s; give its price in a column \"Cost per slot\".", r.money(1))
}

// bill lists what is bought, and what is not.
func (r *report) bill() []entry {
	const mostNamed = 8
	a := r.advice
	var items, left []string
	slotMoney := r.proposedLine().Cost(a.Purchase.Added)
	for _, option := range r.file.Options {
		if slices.Contains(optionNames(a.Purchase.Chosen), option.Name) {
			items = append(items, fmt.Sprintf("%s for %s", r.money(option.Cost), render.Printable(option.Name)))
		} else {
			left = append(left, render.Printable(option.Name))
		}
	}
	if core.Slots(a.Purchase.Added) > 0 {
		items = append(items, fmt.Sprintf("%s for %s", r.money(slotMoney), slots(core.Slots(a.Purchase.Added))))
	}
	text := r.money(a.Cost) + " of new spending"
	if r.Spend != nil {
		text += ", out of " + r.money(*r.Spend)
	}
	if len(items) > 1 {
		text += ": " + render.Joined(items)
	}
	entries := labelled("Cost", []string{text})
	if len(left) > mostNamed {
		left = []string{render.Count(int64(len(left)), "other option")}
	}
	if left != nil {
		entries = append(entries, entry{Label: "Not bought", Text: render.Joined(left)})
	}
	if r.Margin == 0 && a.Cost > 0 {
		entries[0].Text, entries[0].Option = text+".", "For the payback, give --hours and --margin."
	}
	return entries
}

// offered lists the options that were read.
func (r *report) offered() []entry {
	if count := len(r.file.Options); count > 0 && !r.buys() {
		return labelled("Options", []string{fmt.Sprintf("%d, not used; to choose among them give --spend or --target", count)})
	}
	var items []string
	for _, option := range r.file.Options {
		items = append(items, fmt.Sprintf("%s, %s: %s", render.Printable(option.Name), r.money(option.Cost), r.changesOf(option)))
	}
	return labelled("Options", items)
}

// changesOf says how the line as it was read differs with an option.
func (r *report) changesOf(option core.Option) string {
	line, with := r.file.Line, report{Options: r.Options, file: new(*r.file)}
	with.file.Line = option.Line
	before, remarks := r.stations()
	after, others := with.stations()
	fresh := func(texts, old []string) []string {
		return slices.DeleteFunc(texts, func(text string) bool { return slices.Contains(old, text) })
	}
	var changes []string
	for i, row := range after.Rows {
		s, items := option.Line.Station(i), []string{}
		for c, title := range after.Header {
			old := slices.Index(before.Header, title)
			isDerived := strings.HasPrefix(title, "capacity") || title == "cv" && s.CV == line.Station(i).CV || strings.HasPrefix(title, "time") && !s.Products.IsZero()
			if s != line.Station(i) && !isDerived && (old < 0 || row[c] != before.Rows[i][old]) {
				items = append(items, title+" "+row[c])
			}
		}
		if items = append(items, fresh(property.Particulars(s), property.Particulars(line.Station(i)))...); len(items) > 0 {
			changes = append(changes, "at "+r.station(i)+" "+strings.Join(items, ", "))
		}
		others = slices.DeleteFunc(others, func(text string) bool { return strings.HasPrefix(text, r.station(i)+": ") })
	}
	return cmp.Or(strings.Join(append(changes, fresh(others, remarks)...), "; "), "no change to the stations")
}

// showSteps puts what each amount buys on a page.
func (r *report) showSteps(p *page.Page) {
	factor, _ := r.perPeriod()
	p.Currency, p.Ceiling, p.Proposal.At, p.Today.At = r.currency(), 0, r.advice.Cost, 0
	for _, a := range r.steps {
		p.Curve = append(p.Curve, page.Point{At: a.Cost, Throughput: factor * a.Proposed.Throughput})
		p.Steps = append(p.Steps, page.Step{Money: r.money(a.Cost), Output: render.Digits(factor*a.Proposed.Throughput, outputDigits), Bought: render.Bought(a), IsProposal: a == r.advice})
	}
}
