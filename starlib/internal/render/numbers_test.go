package render

import "testing"

func TestIntervalsHaveNoExponents(t *testing.T) {
	for got, want := range map[string]string{
		Interval(32048.3, 123.4):     "32048 ± 124",
		Interval(1234567, 2345):      "1234567 ± 2345",
		Interval(0.0155919, 1.21e-5): "0.015592 ± 0.000013",
		Interval(2.5e-9, 4e-12):      "0.000000002500 ± 0.000000000004",
		Interval(25.71428, 1e-5):     "25.7143 ± 0.0001",
		Gain(0.0105, 0.00012):        "+1.050% ± 0.012%",
		Gain(-0.2, 0.03):             "-20% ± 3%",
		Gain(0.000002, 0.0000003):    "+0.000% ± 0.001%",
		Gain(0.0683, 1e-10):          "+6.83%",
		Digits(0.0000123456789, 6):   "0.0000123457",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
