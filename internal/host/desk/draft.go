package desk

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/pflag"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/fleetfile"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// Draft is all that the page can change.
type Draft struct {
	// Revision counts the changes.
	Revision int              `json:"revision"`
	Robots   []Robot          `json:"robots"`
	Zones    orb.MultiPolygon `json:"zones"`
	Keepouts orb.MultiPolygon `json:"keepouts"`
	Rooms    []planner.Room   `json:"rooms"`
	// Picked names the rooms to sweep, or none for the whole floor. InOrder takes them one after another.
	Picked  []string `json:"picked"`
	InOrder bool     `json:"inOrder"`
	// Settings holds those that are given, by name, as their flags take them.
	Settings map[string]string `json:"settings"`
}

// Robot is what a fleet file holds of one.
type Robot struct {
	Name         string  `json:"name"`
	X            float64 `json:"x"`
	Y            float64 `json:"y"`
	Yaw          float64 `json:"yaw"`
	Speed        float64 `json:"speed,omitempty"`
	Acceleration float64 `json:"acceleration,omitempty"`
	TurnRate     float64 `json:"turnRate,omitempty"`
	Runtime      float64 `json:"runtime,omitempty"`
	ChargeTime   float64 `json:"chargeTime,omitempty"`
}

// NewRobots are a fleet for a Draft.
func NewRobots(fleet []planner.Robot) (robots []Robot) {
	for _, r := range fleet {
		robots = append(robots, Robot{r.Name, r.Start.X, r.Start.Y, r.Start.Yaw, r.Speed, r.Acceleration, r.TurnRate, r.Runtime, r.ChargeTime})
	}
	return robots
}

func (d Draft) fleet() (fleet []planner.Robot) {
	for _, r := range d.Robots {
		fleet = append(fleet, planner.Robot{
			Name: r.Name, Start: planner.Pose{X: r.X, Y: r.Y, Yaw: r.Yaw},
			Speed: r.Speed, Acceleration: r.Acceleration, TurnRate: r.TurnRate, Runtime: r.Runtime, ChargeTime: r.ChargeTime,
		})
	}
	return fleet
}

// edit replaces the members of a Draft that it has.
type edit struct {
	Robots   *[]Robot           `json:"robots"`
	Zones    *orb.MultiPolygon  `json:"zones"`
	Keepouts *orb.MultiPolygon  `json:"keepouts"`
	Rooms    *[]planner.Room    `json:"rooms"`
	Picked   *[]string          `json:"picked"`
	InOrder  *bool              `json:"inOrder"`
	Settings *map[string]string `json:"settings"`
}

func (d *desk) edit(e edit) (Draft, error) {
	return d.change(func(draft *Draft) error {
		replace(&draft.Robots, e.Robots)
		replace(&draft.Zones, e.Zones)
		replace(&draft.Keepouts, e.Keepouts)
		replace(&draft.Rooms, e.Rooms)
		replace(&draft.Picked, e.Picked)
		replace(&draft.InOrder, e.InOrder)
		replace(&draft.Settings, e.Settings)
		return nil
	})
}

func replace[T any](member, with *T) {
	if with != nil {
		*member = *with
	}
}

// tidy holds the draft to what its files could hold, and gives it their form. It leaves no list nil.
func (d *Draft) tidy(defaults planner.Options) (err error) {
	if d.Zones, err = areafile.Tidied(append(orb.MultiPolygon{}, d.Zones...)); err != nil {
		return fmt.Errorf("that zone will not do: %w", err)
	}
	if d.Keepouts, err = areafile.Tidied(append(orb.MultiPolygon{}, d.Keepouts...)); err != nil {
		return fmt.Errorf("that keep-out will not do: %w", err)
	}
	if err = d.tidyRobots(); err != nil {
		return err
	}
	if err = d.tidyRooms(); err != nil {
		return err
	}
	given := d.Settings
	d.Settings = map[string]string{}
	for name, text := range given {
		if text = strings.TrimSpace(text); text != "" {
			d.Settings[name] = text
		}
	}
	options, err := d.givenOver(defaults)
	if options.Speed == 0 { // its flag takes no 0
		delete(d.Settings, "speed")
	}
	return err
}

func (d *Draft) tidyRobots() (err error) {
	if len(d.Robots) > planner.MaxRobots {
		return fmt.Errorf("%d robots are past the limit of %d; remove some", len(d.Robots), planner.MaxRobots)
	}
	d.Robots = append([]Robot{}, d.Robots...)
	for i := range d.Robots {
		r := &d.Robots[i]
		if r.Name, err = fleetfile.CleanName(r.Name); err != nil {
			return fmt.Errorf("the name %w", err)
		}
		if slices.ContainsFunc(d.Robots[:i], func(other Robot) bool { return other.Name == r.Name }) {
			return fmt.Errorf("two robots are named %q; give each its own name", r.Name)
		}
	}
	return settings.CheckSpeeds(d.fleet())
}

// Declared are the settings that a Draft may give: all of the planner's but in_order, which goes with the rooms.
func Declared(options *planner.Options) settings.Table {
	return slices.DeleteFunc(settings.Planner(options), func(s settings.Setting) bool { return s.Name == "in_order" })
}

// givenOver is some options with the draft's settings applied.
func (d Draft) givenOver(options planner.Options) (planner.Options, error) {
	table, flags := Declared(&options), pflag.NewFlagSet("", pflag.ContinueOnError)
	table.AddFlags(flags)
	for _, name := range slices.Sorted(maps.Keys(d.Settings)) {
		setting, err := table.Lookup(name)
		if err != nil {
			return options, err
		}
		if err := flags.Lookup(setting.Flag()).Value.Set(d.Settings[name]); err != nil {
			return options, fmt.Errorf("%s %w", strings.ReplaceAll(name, "_", " "), err)
		}
	}
	return options, nil
}

// flags are the draft's settings for a command line, in the order declared.
func (d Draft) flags() (flags []string) {
	for _, setting := range Declared(new(planner.Options)) {
		if text, given := d.Settings[setting.Name]; given {
			flags = append(flags, "--"+setting.Flag()+"="+text)
		}
	}
	return flags
}

// over is the request for the draft on a floor.
func (d Draft) over(request planner.Request) planner.Request {
	request.Rooms, request.RoomNames, request.InOrder = d.Rooms, d.Picked, d.InOrder
	request.Robots, request.Exclusions = d.fleet(), slices.Concat(request.Exclusions, d.Keepouts)
	if len(d.Zones) > 0 {
		request.Zone = d.Zones
	}
	return request
}

// control is a setting as the page needs it to make a field.
type control struct {
	Name string `json:"name"`
	Help string `json:"help"`
	Unit string `json:"unit"`
	// Kind is "switch", "choice", "number" or "text". A text may have Choices too, as suggestions.
	Kind    string   `json:"kind"`
	Choices []string `json:"choices"`
	Allowed string   `json:"allowed"`
	Value   string   `json:"value"`
}

func controls(options planner.Options) (list []control) {
	for _, s := range Declared(&options) {
		kind := "text"
		switch {
		case s.Type == settings.TypeBool:
			kind = "switch"
		case s.Type == settings.TypeInt || s.Type == settings.TypeFloat:
			kind = "number"
		case s.Choices != nil && !s.TakesNumber:
			kind = "choice"
		}
		list = append(list, control{s.Name, s.Help, s.Unit, kind, append([]string{}, s.Choices...), s.Constraint(), s.String()})
	}
	return list
}
