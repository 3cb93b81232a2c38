package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/format/nav2file"
	"github.com/fleetcover/fleetcover/internal/format/zonefile"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// mapFlags are the flags that say what to sweep and how: the planner's settings and the layers over the map.
type mapFlags struct {
	options                planner.Options
	keepout, terrain, zone string
	reading                mapfile.Options
	nav2Path               string
	// nav2 is nil without --nav2-params.
	nav2 nav2.Parameters
	// files are the paths that load has read.
	files []string
}

func (m *mapFlags) register(command *cobra.Command) {
	m.options = planner.DefaultOptions()
	addSettings(command, settings.Planner(&m.options))
	addFileFlag(command, &m.keepout, "keepout", "", "never enter the black areas of the Nav2 mask `FILE.yaml`", "yaml", "yml")
	addFileFlag(command, &m.zone, "zone", "", "sweep only the polygons in `FILE.geojson`, crossing other floor as needed", "geojson", "json")
	addFileFlag(command, &m.terrain, "terrain", "", "slow ground, as the Nav2 map `FILE.yaml`: the darker, the slower", "yaml", "yml")
	addFileFlag(command, &m.nav2Path, "nav2-params", "", "fit the body, margin and speeds to the controller in Nav2's parameter file `FILE.yaml`", "yaml", "yml")
	command.Flags().BoolVar(&m.reading.GreyUnknown, "grey-unknown", false, "keep grey 205 unknown, even where the map's free_thresh makes it free")
}

// load returns a request with everything but its robots. With no mapPath, its Map is nil.
func (m *mapFlags) load(command *cobra.Command, mapPath string) (request planner.Request, err error) {
	if mapPath != "" {
		floor, err := m.loadGrid(command, mapPath, m.reading)
		if err != nil {
			return request, err
		}
		if request.Map = floor.Grid; floor.Cells {
			m.adoptCellDefaults(command)
		}
		if floor.GreyAsFree > 0 {
			warnf(command, "%s: %.0f m² of grey 205, which map savers write for unknown space, load as free floor; "+
				"to keep robots off it, pass --grey-unknown or set free_thresh: 0.196",
				mapPath, float64(floor.GreyAsFree)*floor.Resolution*floor.Resolution)
		}
	}
	request.Options = m.options
	if m.nav2Path != "" {
		m.files = append(m.files, m.nav2Path)
		if m.nav2, err = nav2file.Load(m.nav2Path); err != nil {
			return request, err
		}
	}
	if request.Keepout, err = m.loadLayer(command, m.keepout, 100, "no black pixels, so it forbids nothing"); err != nil {
		return request, err
	}
	if request.Terrain, err = m.loadLayer(command, m.terrain, 1, "no dark pixels, so it slows nothing"); err != nil {
		return request, err
	}
	if m.zone != "" {
		m.files = append(m.files, m.zone)
		request.Zone, err = zonefile.Load(m.zone)
	}
	return request, err
}

// fitNav2 does for options and robots what a mission does when its host knows their controller, and says so.
func (m *mapFlags) fitNav2(command *cobra.Command, options *planner.Options, robots []planner.Robot, resolution float64) {
	if m.nav2 == nil {
		return
	}
	profile := nav2.Read(m.nav2, "", "")
	if profile.Misnamed != "" {
		// The node is told which plugins to use. Here the first are assumed.
		warnf(command, "%s offers a choice of plugins; this is for %.60s and %.60s", m.nav2Path, profile.Controller, profile.GoalChecker)
		profile.Misnamed = ""
	}
	for _, line := range nav2.Advise(profile, *options) {
		warnf(command, "%s", line)
	}
	given := *options
	*options = nav2.Fit(given, command.Flags().Changed("robot-radius"), resolution, profile)
	var taken []string
	if options.RobotRadius != given.RobotRadius {
		taken = append(taken, fmt.Sprintf("a robot radius of %.3g m", options.RobotRadius))
	}
	if options.Margin != given.Margin {
		taken = append(taken, fmt.Sprintf("a margin of %.3g m, to leave %.3g m beyond what Nav2 calls a collision", options.Margin, given.Margin))
	}
	if fillSpeeds(robots, profile.Speed) {
		taken = append(taken, fmt.Sprintf("a speed of %.3g m/s", profile.Speed))
	}
	if len(taken) > 0 {
		fmt.Fprintf(command.ErrOrStderr(), "from %s: %s\n", oneLine(m.nav2Path), strings.Join(taken, "; "))
	}
	if profile.Radius == 0 {
		warnf(command, "%s gives local_costmap no robot_radius or footprint, so the body and margin are not fitted", m.nav2Path)
	}
}

func (m *mapFlags) adoptCellDefaults(command *cobra.Command) {
	cells := planner.CellOptions()
	settings.Planner(&m.options).AdoptDefaults(settings.Planner(&cells), command.Flags())
	m.options.CellMoves = cells.CellMoves
	if m.options.ToolWidth != cells.ToolWidth || m.options.Overlap != 0 {
		warnf(command, "on a MovingAI grid robots visit every cell, so --tool-width and --overlap change no path")
	}
}

// loadLayer reads an optional mask, and warns if no pixel of it has the least value that matters.
func (m *mapFlags) loadLayer(command *cobra.Command, path string, least int8, ifBlank string) (*planner.Grid, error) {
	if path == "" {
		return nil, nil
	}
	layer, err := m.loadGrid(command, path, mapfile.Options{})
	if err != nil {
		return nil, err
	}
	if slices.Max(layer.Data) < least {
		warnf(command, "%s has %s; check its mode, negate and thresholds", path, ifBlank)
	}
	return layer.Grid, nil
}

func (m *mapFlags) loadGrid(command *cobra.Command, path string, options mapfile.Options) (*mapfile.Map, error) {
	loaded, err := mapfile.Load(path, options)
	if err != nil {
		return nil, err
	}
	for _, warning := range loaded.Warnings {
		warnf(command, "%s", warning)
	}
	m.files = append(m.files, path, loaded.Image)
	return loaded, nil
}

// addSettings gives a command a flag for each setting, with its words for the shell to complete.
func addSettings(command *cobra.Command, table settings.Table) {
	table.AddFlags(command.Flags())
	for _, setting := range table {
		if setting.Type != settings.TypeBool && (setting.Type != settings.TypeString || setting.Choices != nil) {
			completeWords(command, setting.Flag(), setting.Choices...)
		}
	}
}

// completeWords has the shell offer these words, and no files, for a flag that exists.
func completeWords(command *cobra.Command, flag string, words ...string) {
	_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// addFileFlag adds a flag for a path, for which the shell offers files with these extensions.
func addFileFlag(command *cobra.Command, path *string, name, letter, help string, extensions ...string) {
	command.Flags().VarP((*pathValue)(path), name, letter, help)
	_ = command.MarkFlagFilename(name, extensions...) // fails only for a flag that does not exist
}
