package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/roomfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/planner"
)

type roomsFlags struct {
	floor         mapFlags
	output, image string
}

// readingSettings are those of the planner that say what a map's values mean.
var readingSettings = []string{"inflated", "free_threshold", "occupied_threshold", "despeckle"}

func newRoomsCommand() *cobra.Command {
	f := &roomsFlags{floor: mapFlags{options: planner.DefaultOptions()}}
	command := &cobra.Command{
		Use:   "rooms MAP",
		Short: "Cut a map at its doorways into rooms and corridors",
		Long: `Cut a map at its doorways into rooms and corridors, and list them.

MAP is a Nav2 map's .yaml file. The GeoJSON is in the map's metres, with one feature a room.
Edit the names and outlines as you like: two features with one name are one room.`,
		Example: `  # find the rooms, and see what each is called
  fleetcover rooms maps/office.yaml -o rooms.geojson --image rooms.png

  # report on a job room by room
  fleetcover simulate maps/office.yaml --fleet maps/office-fleet.yaml --rooms rooms.geojson --report job.html`,
		Args:              oneArgument("a map file"),
		ValidArgsFunction: completeFiles("yaml", "yml"),
		RunE:              func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	addFileFlag(command, &f.output, "output", "o", "write the rooms to `FILE.geojson`, or to standard output for -", "geojson", "json")
	addFileFlag(command, &f.image, "image", "", "draw the rooms with their names in `FILE`, a .png or .svg", "png", "svg")
	addSettings(command, filterSettings(settings.Planner(&f.floor.options), readingSettings))
	f.floor.registerGrey(command)
	return command
}

func (f *roomsFlags) run(command *cobra.Command, mapPath string) error {
	if err := f.checkUsage(mapPath); err != nil {
		return err
	}
	grid, err := f.floor.loadMap(command, mapPath)
	if err != nil {
		return err
	}
	if err := checkWritable([]string{f.output, f.image}, f.floor.files); err != nil {
		return err
	}
	reading := floor.Read(gridmsg.Raster(grid), gridmsg.Legend(f.floor.options))
	warnAll(command, reading.Warnings)
	f.floor.describe(command)
	found, err := unlessInterrupted(command.Context(), func() ([]rooms.Room, error) { return rooms.Find(reading), nil })
	if err != nil {
		return err
	}
	if len(found) == 0 {
		return fmt.Errorf("%s has no free floor as large as a room; check its resolution, its thresholds and negate", mapPath)
	}
	roomfile.Simplify(found, grid.Resolution)
	table, write := command.OutOrStdout(), func(w io.Writer) error { return roomfile.Write(w, found) }
	if f.output == standardOutput {
		table, err = command.ErrOrStderr(), write(command.OutOrStdout())
	} else if f.output != "" {
		err = atomicfile.Write(f.output, write)
	}
	if err == nil && f.image != "" {
		scene := render.Scene{Title: filepath.Base(mapPath), Caption: plural(len(found), "room"), Map: grid, Options: f.floor.options}
		err = render.SaveRooms(f.image, scene, found)
	}
	if err != nil {
		return err
	}
	return printRooms(table, reading, found)
}

func (f *roomsFlags) checkUsage(mapPath string) error {
	if f.output == "/dev/stdout" {
		f.output = standardOutput
	}
	switch kind := strings.ToLower(filepath.Ext(f.output)); {
	case mapPath == "":
		return usageErrorf("name a map file")
	case areafile.Is(mapPath):
		return usageErrorf("%s holds polygons, and rooms are found on a map of walls; name a Nav2 map's .yaml file", mapPath)
	case render.CheckName(f.output) == nil:
		return usageErrorf("-o writes GeoJSON; for the picture %s, use --image", f.output)
	case kind != "" && kind != ".geojson" && kind != ".json":
		return usageErrorf("-o writes GeoJSON; give it a name that ends in .geojson, not %s", f.output)
	}
	if err := render.CheckName(f.image); err != nil && f.image != "" {
		return usageError{err}
	}
	return nil
}

// printRooms writes a row for each room, with its free floor and the middle of its bounds.
func printRooms(w io.Writer, reading floor.Reading, found []rooms.Room) error {
	grid := reading.Grid
	free := reading.FreeMask()
	rows := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(rows, "name\t%8s\t%7s\t%7s\n", "floor m²", "x", "y")
	pixels, inRooms := floor.IndexRooms(grid.Placement, found).Count(free), 0
	for i, room := range found {
		centre := room.Outline.Bound().Center()
		fmt.Fprintf(rows, "%s\t%8s\t%7.1f\t%7.1f\n", room.Name, tenths(grid.AreaOf(pixels[i])), centre[0], centre[1])
		inRooms += pixels[i]
	}
	fmt.Fprintf(rows, "total\t%8s\nin no room\t%8s\n", tenths(grid.AreaOf(inRooms)), tenths(grid.AreaOf(pixels[len(found)])))
	return rows.Flush()
}
