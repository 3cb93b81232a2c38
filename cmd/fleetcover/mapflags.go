package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/format/nav2file"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// mapFlags are the flags that say what to sweep and how: the planner's settings and the layers over the map.
type mapFlags struct {
	options                          planner.Options
	keepout, terrain, zone, boundary string
	roomsPath                        string
	roomNames                        []string
	place                            settings.Place
	reading                          mapfile.Options
	nav2Path                         string
	// drawnKeepout is the --keepout that names polygons and not a mask, and keptOut holds them.
	drawnKeepout string
	keptOut      orb.MultiPolygon
	// nav2 is nil without --nav2-params.
	nav2 nav2.Parameters
	// frame is the map's, and field is set if the map is made from polygons.
	frame *areafile.Frame
	field *areafile.Drawing
	// notes say how the input was read.
	notes []string
	// files are the paths that load has read.
	files []string
}

func (m *mapFlags) register(command *cobra.Command) {
	m.options = planner.DefaultOptions()
	// The robots' flags have --speed, since it also takes a name.
	addSettings(command, slices.DeleteFunc(settings.Planner(&m.options), func(s settings.Setting) bool { return s.Name == "speed" }))
	command.Flags().Var(keepoutValue{(*pathValue)(&m.keepout), (*pathValue)(&m.drawnKeepout)}, "keepout",
		"never enter the black areas of a Nav2 mask, or the polygons of GeoJSON or KML, in `FILE`; give one of each if need be")
	_ = command.MarkFlagFilename("keepout", slices.Concat([]string{"yaml", "yml"}, areafile.Extensions)...) // the flag exists
	addFileFlag(command, &m.boundary, "boundary", "", "keep the whole body inside the polygons in `FILE.geojson` or .kml", areafile.Extensions...)
	addFileFlag(command, &m.zone, "zone", "", "sweep only the polygons in `FILE.geojson` or .kml, crossing other floor as needed", areafile.Extensions...)
	addFileFlag(command, &m.roomsPath, "rooms", "", "sweep, and report, room by room, as in `FILE.geojson` from the rooms command", "geojson", "json")
	command.Flags().StringArrayVar(&m.roomNames, "room", nil, "sweep only the room of this `NAME`; repeat for more")
	completeWords(command, "room")
	addSettings(command, m.place.Table())
	addFileFlag(command, &m.terrain, "terrain", "", "slow ground, as the Nav2 map `FILE.yaml`: the darker, the slower", "yaml", "yml")
	addFileFlag(command, &m.nav2Path, "nav2-params", "", "fit the body, margin and motion to the controller in Nav2's parameter file `FILE.yaml`", "yaml", "yml")
	m.registerGrey(command)
}

func (m *mapFlags) registerGrey(command *cobra.Command) {
	command.Flags().BoolVar(&m.reading.GreyUnknown, "grey-unknown", false, "keep grey 205, or what lossy saving made of it, unknown, even where the map's free_thresh makes it free")
}

// load returns a request with everything but its robots. With no mapPath, its Map is nil.
func (m *mapFlags) load(command *cobra.Command, mapPath string) (request planner.Request, err error) {
	if m.frame, err = areafile.NewFrame(m.place); err != nil {
		return request, usageError{err}
	}
	if areafile.Is(mapPath) {
		err = m.loadField(command, mapPath, &request)
	} else if mapPath != "" {
		request.Map, err = m.loadMap(command, mapPath)
	}
	if err != nil {
		return request, err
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
	if err = m.loadAreas(command, &request); err == nil {
		err = m.loadRooms(command, &request)
	}
	return request, err
}

func (m *mapFlags) loadMap(command *cobra.Command, path string) (*planner.Grid, error) {
	loaded, err := m.loadGrid(command, path, m.reading)
	if err != nil {
		return nil, err
	}
	if loaded.Cells {
		m.adoptCellDefaults(command)
	}
	if area := gridmsg.Raster(loaded.Grid).AreaOf(loaded.GreyAsFree); loaded.GreyAsFree > 0 {
		origin, threshold := "which map savers write for unknown space", 0.196
		if loaded.Grey != 205 {
			origin, threshold = "which looks like a map saver's unknown 205 after lossy saving", 0.1
		}
		warnf(command, "%s: %.0f m² of grey %d, %s, load as free floor; to keep robots off it, pass --grey-unknown or set free_thresh: %v",
			path, area, loaded.Grey, origin, threshold)
	}
	if floor.KindOf(gridmsg.Raster(loaded.Grid)) == floor.Probabilities {
		m.notes = append(m.notes, fmt.Sprintf("the map holds probabilities: up to %v is free, and from %v a wall", m.options.FreeThreshold, m.options.OccupiedThreshold))
	} else if flags := command.Flags(); flags.Changed("free-threshold") || flags.Changed("occupied-threshold") {
		warnf(command, "%s holds no probabilities, so the thresholds change nothing; those for its image are in the file itself", path)
	}
	return loaded.Grid, nil
}

// fitNav2 does for options what a mission does when its host knows their controller, and says so.
func (m *mapFlags) fitNav2(command *cobra.Command, options *planner.Options, resolution float64) {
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
	if options.Footprint != given.Footprint {
		taken = append(taken, "the footprint "+options.Footprint)
	}
	if options.TurningRadius != given.TurningRadius {
		taken = append(taken, fmt.Sprintf("turns of %.3g m, to leave the controller some steering", options.TurningRadius))
	}
	if options.Margin != given.Margin {
		taken = append(taken, fmt.Sprintf("a margin of %.3g m, to leave %.3g m beyond what Nav2 calls a collision", options.Margin, given.Margin))
	}
	limits := profile.Complete(motion.Limits{Speed: given.Speed, Acceleration: given.Acceleration, TurnRate: given.TurnRate})
	if settings.CheckSpeeds([]planner.Robot{{Speed: limits.Speed, Acceleration: limits.Acceleration, TurnRate: limits.TurnRate}}) == nil {
		options.Speed, options.Acceleration, options.TurnRate = limits.Speed, limits.Acceleration, limits.TurnRate
	}
	if options.Speed != given.Speed {
		taken = append(taken, fmt.Sprintf("a speed of %.3g m/s", options.Speed))
	}
	if options.TurnRate != given.TurnRate {
		taken = append(taken, fmt.Sprintf("stops as at %.2g m/s² and turns at %.3g rad/s", options.Acceleration, options.TurnRate))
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
	} else if area := gridmsg.Raster(layer.Grid).AreaOf(layer.MidGrey); area >= 1 {
		warnf(command, "%s: %.0f m² of mid grey load as unknown, and change nothing; paint them black, or write mode: scale", path, area)
	}
	return layer.Grid, nil
}

func (m *mapFlags) loadGrid(command *cobra.Command, path string, options mapfile.Options) (*mapfile.Map, error) {
	loaded, err := unlessInterrupted(command.Context(), func() (*mapfile.Map, error) { return mapfile.Load(path, options) })
	if err != nil {
		return nil, err
	}
	warnAll(command, loaded.Warnings)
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
