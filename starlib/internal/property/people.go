package property

import (
	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
)

// The keywords crews and mix, and times by product.

func crews(l *core.Line) starlark.Value {
	return convert.When(l.Crews() != nil, dictOf(l.Crews(), func(c core.Crew) (_, _ starlark.Value) {
		return starlark.String(c.Name), starlark.MakeInt(c.Members)
	}))
}

func setCrews(d *draft, v starlark.Value) error {
	if d.Crews = nil; v == starlark.None {
		return nil
	}
	dict, err := convert.As[*starlark.Dict](`a dict of members, such as {"Fitters": 2}`)(v)
	if err != nil {
		return err
	}
	return eachEntry(dict, convert.String, convert.Int, func(name string, members int) error {
		d.Crews = append(d.Crews, core.Crew{Name: name, Members: members})
		return nil
	})
}

func mix(l *core.Line) starlark.Value {
	m := l.Mix()
	if m.Sequence != nil {
		return convert.ListOf(m.Sequence, convert.StringValue)
	}
	return convert.When(m.Products != nil, dictOf(m.Products, func(p core.Product) (_, _ starlark.Value) {
		return starlark.String(p.Name), starlark.Float(p.Share)
	}))
}

func setMix(d *draft, v starlark.Value) (err error) {
	d.Mix = core.Mix{}
	switch v := v.(type) {
	case starlark.NoneType:
		return nil
	case *starlark.Dict:
		err = eachEntry(v, convert.String, convert.Float, func(name string, share float64) error {
			d.Mix.Products = append(d.Mix.Products, core.Product{Name: name, Share: share})
			return nil
		})
	case starlark.Iterable:
		d.Mix.Sequence, err = convert.EachOf("part", convert.String)(v)
	default:
		return convert.WrongType(v, "a list of products, or a dict of their chances")
	}
	if err == nil && len(d.Mix.Products)+len(d.Mix.Sequence) == 0 {
		err = errEmpty
	}
	return err
}

// A cycle is a station's time for all products, or else for each.
type cycle struct {
	time
	products []core.ProductTime
}

func (c cycle) set(s *core.Station) {
	s.Rate, s.Time, s.Work, s.Products = 0, c.mean, c.distribution, core.ListOf(c.products...)
}

func toCycle(v starlark.Value) (c cycle, err error) {
	dict, isDict := v.(*starlark.Dict)
	if !isDict {
		c.time, err = toTime(convert.Positive)(v)
		return c, err
	} else if dict.Len() == 0 {
		return c, errEmpty
	}
	err = eachEntry(dict, convert.String, toTime(convert.Positive), func(product string, t time) error {
		c.products = append(c.products, core.ProductTime{Product: product, Time: t.mean, Work: t.distribution})
		return nil
	})
	return c, err
}

func stationCycle(s core.Station) starlark.Value {
	if s.Products.IsZero() {
		return timeValue(s.Time, s.Work)
	}
	return dictOf(s.Products.Items(), func(t core.ProductTime) (_, _ starlark.Value) {
		return starlark.String(t.Product), timeValue(t.Time, t.Work)
	})
}
