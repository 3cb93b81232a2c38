package mapfile

import (
	"strings"
	"testing"
)

func readingOf(r rule, greys map[int]int) *reading {
	reading := r.newReading(Options{})
	for grey, pixels := range greys {
		reading.greys[grey] = pixels
	}
	return reading
}

func TestShiftedGreyIsToldFromFadingRays(t *testing.T) {
	rays := map[int]int{205: 6000, 254: 3000}
	for grey := 206; grey < 254; grey++ {
		rays[grey] = 20
	}
	for name, c := range map[string]struct {
		greys        map[int]int
		pixels, grey int
	}{
		"all shifted":     {map[int]int{208: 700, 207: 50, 254: 250}, 750, 208},
		"ringing at 205":  {map[int]int{205: 700, 206: 20, 209: 10, 254: 270}, 30, 206},
		"shifted to dark": {map[int]int{204: 700, 254: 300}, 0, 205},
		"rays":            {rays, 0, 205},
	} {
		if pixels, grey := readingOf(rule{modeTrinary, false, 0.196, 0.65}, c.greys).greyAsFree(); pixels != c.pixels || grey != c.grey {
			t.Errorf("%s: %d pixels of grey %d, want %d of %d", name, pixels, grey, c.pixels, c.grey)
		}
	}
}

func TestARuleThatMakesFloorOfWallsIsWarnedOf(t *testing.T) {
	saved := map[int]int{0: 20, 60: 5, 205: 500, 254: 480}
	for _, c := range []struct {
		rule  rule
		greys map[int]int
		want  string
	}{
		{rule{modeTrinary, false, 0.196, 0.65}, saved, ""},
		{rule{modeTrinary, false, 0.8, 0.9}, saved, "free_thresh is 0.8"},
		{rule{modeTrinary, true, 0.196, 0.65}, saved, "negate: 0"},
		{rule{modeTrinary, true, 0.196, 0.65}, map[int]int{0: 800, 255: 200}, ""},
		{rule{modeRaw, false, 0.196, 0.65}, map[int]int{0: 20, 205: 500, 254: 480}, "mode: trinary"},
		{rule{modeRaw, false, 0.196, 0.65}, map[int]int{0: 480, 100: 20, 255: 500}, ""},
	} {
		if got := readingOf(c.rule, c.greys).wallsAsFree(); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: got %q, want %q", c.rule, got, c.want)
		}
	}
}

func TestAYawThatIsNoNumberIsZero(t *testing.T) {
	const rest = "image: m.pgm\nresolution: 0.05\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
	for _, yaw := range []string{"-nan", "nan", ".NaN", "-nan(ind)", "-1.#IND00"} {
		meta, err := parseMetadata([]byte(rest + "origin: [1, 2, " + yaw + "]"))
		if err != nil || meta.origin.X != 1 || meta.origin.Y != 2 || meta.origin.Yaw != 0 || len(meta.warnings) != 1 {
			t.Errorf("%s: got %+v, %v", yaw, meta, err)
		}
	}
	if _, err := parseMetadata([]byte(rest + "origin: [nan, 2, nan]")); err == nil {
		t.Error("an x that is no number was accepted")
	}
}
