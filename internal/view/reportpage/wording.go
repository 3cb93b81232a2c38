package reportpage

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

// wording is the template's functions.
var wording = template.FuncMap{
	"tenths":  func(value float64) string { return fmt.Sprintf("%.1f", value) },
	"whole":   func(value float64) string { return fmt.Sprintf("%.0f", value) },
	"percent": percent,
	"clock":   clock,
	"ranked":  ranked,
	"meaning": func(reason string) string { return meanings[reason] },
	"words":   func(state string) string { return strings.ReplaceAll(state, "_", " ") },
	"ordinal": func(index int) int { return index + 1 },
	"colour": func(index int) string {
		c := palette.Robot(index)
		return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
	},
}

var meanings = map[string]string{
	floor.NotWorthDetour: "Slivers and corners that would take a long drive for little floor.",
	floor.NotDriven:      "A plan meant to sweep it, and no robot passed over it.",
	floor.Blocked:        "Under or beside something that the map does not show.",
	floor.TooFar:         "No battery lasts the way there and back.",
	floor.NoManoeuvre:    "The vehicle cannot turn or steer its way there, or could not get out again.",
	floor.CutOff:         "The robots still at work had no way to it.",
	floor.TooNarrow:      "It was in reach once, and the body no longer fits there.",
}

// percent rounds down, so that only a whole floor reads 100.
func percent(share float64) string { return fmt.Sprintf("%.1f", math.Floor(1000*share+1e-9)/10) }

// clock gives seconds as 4:05 or 1:04:05.
func clock(seconds float64) string {
	s := int(math.Round(seconds))
	if s < 3600 {
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

type share struct {
	Name string
	Area float64
}

// ranked lists the areas that do not round to nothing, largest first.
func ranked(areas map[string]float64) (shares []share) {
	for _, name := range slices.Sorted(maps.Keys(areas)) {
		if areas[name] >= 0.05 {
			shares = append(shares, share{name, areas[name]})
		}
	}
	slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.Area, a.Area) })
	return shares
}
