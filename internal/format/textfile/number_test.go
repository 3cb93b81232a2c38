package textfile

import "testing"

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{" 0.05 ": 0.05, "+2": 2, "5e-2": 0.05, ".5": 0.5, "\u22121.5": -1.5, "010": 10} {
		if got, err := Number(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"0,05": "decimals with a point", "NaN": "finite", "-inf": "finite", "1e999": "finite", "5 cm": "finite", "": "finite",
	} {
		_, err := Number(text)
		wantError(t, err, want)
	}
}
