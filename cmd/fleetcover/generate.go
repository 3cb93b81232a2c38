package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/format/fleetfile"
	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// startClearance is the room, in metres, that a generated start has all round on a Nav2 map.
const startClearance = 0.45

func newGenerateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "generate",
		Short: "Make a map, and a fleet to go with it",
		Example: `  fleetcover generate rooms --width 200 --height 200 --robots 8 -o rooms.map
  fleetcover generate random --blocked 0.2 --seed 7 -o field.yaml
  fleetcover generate office --robots 4 --docked -o office.yaml`,
	}

	layout := mapgen.DefaultRooms()
	command.AddCommand(newGridCommand("rooms", "Rooms in a grid, with doors closed at random", settings.Table{
		settings.Int("room", &layout.Side, "", 1, 10_000, "a room's side, in cells"),
		settings.Int("door", &layout.Door, "", 1, 10_000, "a door's width, in cells"),
		settings.Float("closed", &layout.Closed, "", 0, 1, "chance that a door is closed, unless that cuts a room off"),
	}, func(width, height int, seed uint64) *planner.Grid { return mapgen.Rooms(width, height, layout, seed) }))

	blocked := 0.1
	command.AddCommand(newGridCommand("random", "Open ground with cells blocked at random", settings.Table{
		settings.Float("blocked", &blocked, "", 0, 0.4, "chance that a cell is blocked"),
	}, func(width, height int, seed uint64) *planner.Grid {
		return mapgen.Random(width, height, blocked, seed)
	}))

	command.AddCommand(newBuildingCommand("office", "A furnished floor with a lobby, corridors and rooms", 22, 14, mapgen.Office,
		func(height float64) orb.Point { return orb.Point{2, height / 2} }))
	command.AddCommand(newBuildingCommand("warehouse", "A hall with racks and a loading bay", 36, 24, mapgen.Warehouse,
		func(float64) orb.Point { return orb.Point{2, 2} }))
	return command
}

// generateFlags are what every kind of generated map takes.
type generateFlags struct {
	output     string
	resolution float64
	robots     int
	docked     bool
	seed       uint64
}

func (g *generateFlags) newCommand(name, summary, outputHelp string, own settings.Table) *cobra.Command {
	command := &cobra.Command{
		Use: name, Short: summary, ValidArgsFunction: cobra.NoFileCompletions,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("%q is not expected here; name the map with -o", args[0])
			}
			return nil
		},
	}
	addFileFlag(command, &g.output, "output", "o", outputHelp, "yaml", "map")
	g.resolution = 0.05
	addSettings(command, append(own,
		settings.Float("resolution", &g.resolution, "m", 0.01, mapgen.CoarsestPixel, "a pixel's side in a .yaml map"),
		settings.Int("robots", &g.robots, "", 0, planner.MaxRobots, "also write this many starts, to NAME.starts or NAME-fleet.yaml"),
		settings.Bool("docked", &g.docked, "start the robots side by side instead of scattered"),
		settings.Int("seed", &g.seed, "", 0, settings.MaxSeed, "seed of the random choices")))
	return command
}

func newGridCommand(name, summary string, own settings.Table, generate func(width, height int, seed uint64) *planner.Grid) *cobra.Command {
	flags, width, height, cellSize := &generateFlags{}, 100, 100, 0.5
	command := flags.newCommand(name, summary, "write `FILE`, a MovingAI .map or a Nav2 .yaml (default a .map on standard output)",
		append(settings.Table{
			settings.Int("width", &width, "", 1, mapfile.MaxPixels, "width in cells"),
			settings.Int("height", &height, "", 1, mapfile.MaxPixels, "height in cells"),
			settings.Float("cell_size", &cellSize, "m", mapgen.CoarsestPixel, 10, "a cell's side in a .yaml map"),
		}, own...))
	command.Example = fmt.Sprintf("  fleetcover generate %[1]s --width 200 --height 200 --robots 8 -o %[1]s.map\n"+
		"  fleetcover plan %[1]s.map --starts %[1]s.starts --image plan.png", name)
	command.RunE = func(command *cobra.Command, _ []string) error {
		if flags.output == "" || flags.output == standardOutput {
			flags.output = standardOutput
			if flags.robots > 0 {
				return usageErrorf("--robots writes a second file; name the map with -o")
			}
		}
		isCells, factor := flags.output == standardOutput || mapfile.IsCells(flags.output), 1
		if !isCells {
			factor = int(math.Round(cellSize / flags.resolution))
		}
		if err := flags.check(width*factor, height*factor); err != nil {
			return err
		}
		return flags.save(command, orb.Point{}, func() *planner.Grid {
			grid := generate(width, height, flags.seed)
			if isCells {
				return grid
			}
			return mapgen.Enlarge(grid, factor, flags.resolution)
		})
	}
	return command
}

func newBuildingCommand(name, summary string, width, height float64,
	generate func(width, height, resolution float64, seed uint64) *planner.Grid, dock func(height float64) orb.Point,
) *cobra.Command {
	flags := &generateFlags{}
	command := flags.newCommand(name, summary, "write the Nav2 map `FILE.yaml`, with its image beside it", settings.Table{
		settings.Float("width", &width, "m", mapgen.SmallestBuilding, 1000, "width inside the walls"),
		settings.Float("height", &height, "m", mapgen.SmallestBuilding, 1000, "height inside the walls"),
	})
	command.Example = fmt.Sprintf("  fleetcover generate %[1]s --robots 4 --docked -o %[1]s.yaml\n"+
		"  fleetcover plan %[1]s.yaml --fleet %[1]s-fleet.yaml --image plan.png", name)
	command.RunE = func(command *cobra.Command, _ []string) error {
		if flags.output == "" || flags.output == standardOutput || mapfile.IsCells(flags.output) {
			return usageErrorf("name a .yaml file for the map, as in -o %s.yaml", name)
		}
		if err := flags.check(mapgen.BuildingPixels(width, flags.resolution), mapgen.BuildingPixels(height, flags.resolution)); err != nil {
			return err
		}
		return flags.save(command, dock(height), func() *planner.Grid { return generate(width, height, flags.resolution, flags.seed) })
	}
	return command
}

// check refuses a map of this many pixels, before it is made, if it could not be saved.
func (g *generateFlags) check(width, height int) error {
	if err := mapfile.CheckSize(width, height); err != nil || g.output == standardOutput {
		return err
	}
	if err := mapfile.CheckName(g.output); err != nil {
		return usageError{err}
	}
	return atomicfile.Check(g.output)
}

func (g *generateFlags) save(command *cobra.Command, dock orb.Point, generate func() *planner.Grid) error {
	grid, err := unlessInterrupted(command.Context(), func() (*planner.Grid, error) { return generate(), nil })
	if err != nil {
		return err
	}
	if g.output == standardOutput {
		return mapfile.WriteMovingAI(command.OutOrStdout(), grid)
	}
	robots, err := unlessInterrupted(command.Context(), func() ([]planner.Robot, error) { return g.placeRobots(grid, dock) })
	if err != nil {
		return err
	}
	if err := mapfile.Save(g.output, grid); err != nil {
		return err
	}
	stem, fleet := strings.TrimSuffix(g.output, filepath.Ext(g.output)), "--count 4"
	switch {
	case len(robots) == 0:
	case mapfile.IsCells(g.output):
		fleet, err = "--starts "+shellWord(stem+".starts"), mapfile.SaveStarts(stem+".starts", grid, robots)
	default:
		fleet, err = "--fleet "+shellWord(stem+"-fleet.yaml"), fleetfile.Save(stem+"-fleet.yaml", robots)
	}
	if err == nil {
		fmt.Fprintf(command.ErrOrStderr(), "wrote a map of %d x %d; next: fleetcover plan %s %s --image plan.png\n",
			grid.Width, grid.Height, shellWord(g.output), fleet)
	}
	return err
}

func (g *generateFlags) placeRobots(grid *planner.Grid, dock orb.Point) ([]planner.Robot, error) {
	clearance := startClearance
	if mapfile.IsCells(g.output) {
		clearance = 0
	}
	if g.docked {
		return mapgen.Dock(grid, g.robots, clearance, dock)
	}
	return mapgen.Scatter(grid, g.robots, clearance, g.seed)
}

// shellWord quotes a path, if it needs that, for a command that the user may paste.
func shellWord(path string) string {
	if !strings.ContainsAny(path, " \t\"'\\$`&;|<>()[]{}*?#!~") {
		return oneLine(path)
	}
	return "'" + strings.ReplaceAll(oneLine(path), "'", `'\''`) + "'"
}
