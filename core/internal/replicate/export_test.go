package replicate

// Scale returns the unit of station i's draws.
func (m *Model) Scale(i int) float64 { return m.scales[i] }
