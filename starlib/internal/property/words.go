package property

import (
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// What fits no column, in words.

// linkText says who is at the other end of a link, and what share or count passes there.
func linkText(line *core.Line, station int, links []core.Link, buffer int) string {
	link := links[slices.IndexFunc(links, func(link core.Link) bool { return link.Buffer == buffer })]
	text := render.StationName(line, station)
	if link.Count > 1 {
		text += fmt.Sprint(" ×", link.Count)
	}
	if link.Share > 0 && link.Share < 1 {
		text += " " + render.Digits(100*link.Share, 4) + "%"
	}
	if link.Returns {
		text += " (back)"
	}
	return text
}

// Way says which stations give to a buffer, and which take from it.
func Way(line *core.Line, b int) string {
	var givers, takers []string
	for _, i := range line.Buffer(b).Givers {
		givers = append(givers, linkText(line, i, line.Outputs(i), b))
	}
	for _, i := range line.Buffer(b).Takers {
		takers = append(takers, linkText(line, i, line.Inputs(i), b))
	}
	return strings.Join(givers, ", ") + " → " + strings.Join(takers, ", ")
}

// Exits says from which stations parts leave.
func Exits(line *core.Line) string {
	var givers []string
	for i := range line.Len() {
		if slices.ContainsFunc(line.Outputs(i), func(link core.Link) bool { return link.Buffer == core.Exit }) {
			givers = append(givers, linkText(line, i, line.Outputs(i), core.Exit))
		}
	}
	return "parts leave from " + strings.Join(givers, ", ")
}

// People describes a line's crews and its mix, as far as it has any.
func People(line *core.Line) (texts []string) {
	const mostLots = 12
	var crews, products []string
	for _, c := range line.Crews() {
		crews = append(crews, fmt.Sprint(render.Printable(c.Name), " ", c.Members))
	}
	m, how := line.Mix(), "mix, by chance: "
	for _, p := range m.Products {
		products = append(products, render.Printable(p.Name)+" "+render.Digits(100*p.Share, 4)+"%")
	}
	var lots []string
	for rest := m.Sequence; len(rest) > 0 && len(lots) <= mostLots; {
		length := 1
		for length < len(rest) && rest[length] == rest[0] {
			length++
		}
		lots, rest, how = append(lots, fmt.Sprint(length, " ", render.Printable(rest[0]))), rest[length:], "mix, in a sequence: "
	}
	if lots != nil && len(lots) <= mostLots {
		products = lots
	}
	if crews != nil {
		texts = append(texts, "crews: "+strings.Join(crews, ", "))
	}
	if products != nil {
		texts = append(texts, how+strings.Join(products, ", "))
	}
	return texts
}

// Particulars describes a station's distributions and further stops, which fit no column.
func Particulars(s core.Station) (items []string) {
	if !s.Work.IsZero() {
		items = append(items, "time "+Distribution{Distribution: s.Work}.brief())
	}
	for _, t := range s.Products.Items() {
		items = append(items, render.Printable(t.Product)+" takes "+briefTime(t.Time, t.Work))
	}
	if !s.Uptime.IsZero() {
		items = append(items, "mtbf "+briefTime(s.MTBF, s.Uptime))
	}
	if !s.Repair.IsZero() {
		items = append(items, "repair "+briefTime(s.MTTR, s.Repair))
	}
	for _, stop := range s.Stops.List() {
		items = append(items, describeStop(stop))
	}
	return items
}

func briefTime(mean float64, d core.Distribution) string {
	if d.IsZero() {
		return render.Digits(mean, 6)
	}
	return Distribution{d}.brief()
}

func describeStop(stop core.Stop) (text string) {
	time := Distribution{stop.Time}.brief()
	if hasUsualTime(stop) {
		time = render.Digits(stop.Time.Mean(), 6)
	}
	switch {
	case stop.Every > 0:
		text = fmt.Sprintf("rests for %s every %s, from %s", time, render.Digits(stop.Every, 6), render.Digits(stop.Start, 6))
	case stop.Switch:
		text = fmt.Sprintf("stops for %s between products", time)
	case stop.Parts > 0:
		text = fmt.Sprintf("stops for %s every %s", time, render.Count(int64(stop.Parts), "part"))
	default:
		text = fmt.Sprintf("stops for %s, mtbf %s", time, briefTime(stop.MTBF, stop.Uptime))
	}
	if stop.Clock {
		text += " by the clock"
	}
	if stop.Crew != "" {
		text += ", with " + render.Printable(stop.Crew)
	}
	return text
}
