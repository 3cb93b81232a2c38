package mapfile

import "testing"

func TestOccupancy(t *testing.T) {
	usual := rule{modeTrinary, false, 0.196, 0.65}
	for _, c := range []struct {
		name string
		rule rule
		want map[uint8]int8
	}{
		{"trinary", usual, map[uint8]int8{255: 0, 206: 0, 205: -1, 90: -1, 89: 100, 0: 100}},
		{"negated", rule{modeTrinary, true, 0.196, 0.65}, map[uint8]int8{0: 0, 49: 0, 50: -1, 165: -1, 166: 100}},
		{"thresholds included", rule{modeTrinary, false, 0, 1}, map[uint8]int8{255: 0, 254: -1, 1: -1, 0: 100}},
		{"free wins a tie", rule{modeTrinary, false, 0.8, 0.2}, map[uint8]int8{128: 0, 20: 100}},
		{"scale", rule{modeScale, false, 0.2, 0.6}, map[uint8]int8{255: 0, 153: 50, 178: 25, 50: 100}},
		{"raw", rule{modeRaw, true, 0.196, 0.65}, map[uint8]int8{0: 0, 42: 42, 100: 100, 101: -1, 255: -1}},
	} {
		for grey, want := range c.want {
			if got := c.rule.occupancy(grey); got != want {
				t.Errorf("%s: grey %d is %d, want %d", c.name, grey, got, want)
			}
		}
	}
}

func TestTransparencyIsUnknownUnlessRaw(t *testing.T) {
	for mode, want := range map[string]int8{modeTrinary: -1, modeScale: -1, modeRaw: 0} {
		if got := (rule{mode, false, 0.196, 0.65}).newReading(Options{}).pixel(0, 254); got != want {
			t.Errorf("%s: got %d, want %d", mode, got, want)
		}
	}
}

func TestGrey205(t *testing.T) {
	for _, c := range []struct {
		rule    rule
		options Options
		want    int8
		counted int
	}{
		{rule{modeTrinary, false, 0.25, 0.65}, Options{}, 0, 1},
		{rule{modeTrinary, false, 0.25, 0.65}, Options{GreyUnknown: true}, -1, 0},
		{rule{modeTrinary, false, 0.196, 0.65}, Options{}, -1, 0},
		{rule{modeTrinary, true, 0.25, 0.65}, Options{GreyUnknown: true}, 100, 0},
		{rule{modeScale, false, 0.25, 0.65}, Options{}, 0, 0},
	} {
		reading := c.rule.newReading(c.options)
		got, white := reading.pixel(205, opaque), reading.pixel(254, opaque)
		if counted, _ := reading.greyAsFree(); got != c.want || white == unknown || counted != c.counted {
			t.Errorf("%+v: got %d, counted %d", c, got, counted)
		}
	}
}
