package core

import (
	"slices"

	"github.com/starline-lab/starline/core/internal/whole"
)

// Pallets returns the most parts on the main path, or 0 for no limit.
func (l *Line) Pallets() int { return l.pallets }

// WithPallets returns the line with that many pallets, or without any for 0.
func (l *Line) WithPallets(pallets int) (*Line, error) {
	if pallets < 0 || pallets > MaxSlots {
		return nil, ParamErrorf("pallets", "got %d, want 1 to %d", pallets, MaxSlots)
	}
	if pallets == 0 && l.pallets == 0 {
		return l, nil
	} else if err := l.checkPalletsWay(); err != nil {
		return nil, err
	}
	if least, largest := l.leastPallets(); pallets > 0 && pallets < least {
		s := l.stations[largest]
		return nil, s.faultf("pallets", largest, "got %d, too few to fill its batch of %d and any others on their way; want at least %d", pallets, s.Batch, least)
	}
	changed := *l
	changed.pallets = pallets
	return &changed, nil
}

// checkPalletsWay requires that one part stays one from the first station on.
func (l *Line) checkPalletsWay() error {
	if l.inputs[0] != nil {
		return l.stations[0].faultf("pallets", 0, "they are loaded at the first station, so that must be a source")
	}
	onWay := l.Downstream(0)
	for i, s := range l.stations {
		ways := 0
		for _, link := range l.inputs[i] {
			if slices.ContainsFunc(l.places[link.Buffer].Givers, func(giver int) bool { return onWay[giver] }) {
				ways += link.Count
			}
		}
		if onWay[i] && (s.Pieces > 1 || s.Gives.Rule == ToEach) {
			return s.faultf("pallets", i, "it makes pieces, and they cannot share a pallet")
		} else if ways > 1 {
			return s.faultf("pallets", i, "its inputs would join several parts that are on pallets")
		}
	}
	return nil
}

// leastPallets returns one more than can be stuck in batches that are not full, and the
// station with the largest batch. After scrap or a split, any number of parts may come.
func (l *Line) leastPallets() (least, largest int) {
	var batches []int
	least = 1
	for _, i := range l.MainPath() {
		s := l.stations[i]
		if s.Batch > 1 {
			batches = append(batches, s.Batch)
		}
		if s.Batch > l.stations[largest].Batch {
			largest = i
		}
		if s.Scrap > 0 || i == l.Len()-1 || !l.tree {
			least, batches = least+mostStuck(batches), nil
		}
	}
	return least, largest
}

// mostStuck returns how many parts can wait in successive batches without filling any.
func mostStuck(batches []int) (most int) {
	const mostWork = 10_000_000
	period, bound := 1, 0
	for _, batch := range batches {
		if bound += batch - 1; period <= mostWork {
			period = whole.LCM(period, batch)
		}
	}
	if period > mostWork/max(len(batches), 1) {
		return bound
	}
	for loaded := range period {
		passed := loaded
		for _, batch := range batches {
			passed -= passed % batch
		}
		most = max(most, loaded-passed)
	}
	return most
}
