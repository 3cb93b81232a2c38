package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/host/desk"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/planner"
)

func (f *serveFlags) openDesk(command *cobra.Command, server *web.Server, mapPath string) error {
	if at := slices.IndexFunc(f.bagFlags, command.Flags().Changed); at >= 0 {
		return usageErrorf("--%s is for a bag, and %s is read as a map; leave it out", f.bagFlags[at], mapPath)
	}
	draft, err := f.firstDraft(command, mapPath)
	if err != nil {
		return err
	}
	setup := desk.Setup{Title: filepath.Base(mapPath), Datum: f.floor.frame.Datum}
	setup.Inputs, setup.Parameters = f.inputs(command, absolute(mapPath))
	setup.Floor = func(flags []string) (planner.Request, error) { return floorOf(slices.Concat(setup.Inputs, flags)) }
	return desk.Open(command.Context(), server, setup, draft)
}

// firstDraft holds what the flags give of all that the page can change.
func (f *serveFlags) firstDraft(command *cobra.Command, mapPath string) (draft desk.Draft, err error) {
	request, err := f.floor.load(command, mapPath)
	if err != nil {
		return draft, err
	}
	fleet, err := f.floor.robots(command, &f.robots, request.Map)
	if err != nil {
		return draft, err
	}
	f.floor.fitNav2(command, &request.Options, request.Map.Resolution) // for its warnings
	draft = desk.Draft{
		Robots: desk.NewRobots(fleet), Zones: request.Zone, Keepouts: f.floor.keptOut,
		Rooms: request.Rooms, Picked: request.RoomNames, InOrder: request.InOrder, Settings: map[string]string{},
	}
	for _, name := range draft.Picked {
		if !slices.ContainsFunc(draft.Rooms, func(room planner.Room) bool { return room.Name == name }) {
			return draft, fmt.Errorf("%s has no room %.60q; leave --room out, and pick rooms on the page", f.floor.roomsPath, name)
		}
	}
	for _, setting := range desk.Declared(&f.floor.options) {
		if command.Flags().Changed(setting.Flag()) {
			draft.Settings[setting.Name] = setting.String()
		}
	}
	return draft, nil
}

// inputs gives the map and what lies fixed over it, as the plan command's words and as the node's parameters.
func (f *serveFlags) inputs(command *cobra.Command, mapPath string) (words []string, parameters settings.Table) {
	m, words := &f.floor, []string{mapPath}
	for _, file := range [][2]string{{"keepout", m.keepout}, {"boundary", m.boundary}, {"terrain", m.terrain}, {"nav2-params", m.nav2Path}} {
		if file[1] != "" {
			words = append(words, "--"+file[0]+"="+absolute(file[1]))
		}
	}
	if m.reading.GreyUnknown {
		words = append(words, "--grey-unknown")
	}
	place := m.place
	for _, setting := range place.Table() {
		if command.Flags().Changed(setting.Flag()) {
			words = append(words, "--"+setting.Flag()+"="+setting.String())
		}
	}

	boundary := m.boundary
	if boundary == "" && areafile.Is(mapPath) {
		boundary = mapPath
	}
	if datum := m.frame.Datum; datum != nil {
		place.Datum = []float64{datum.Latitude, datum.Longitude, datum.Yaw}
	}
	if boundary != "" {
		parameters = append(place.Table(), settings.String("boundary", new(absolute(boundary)), "polygons that the bodies stay inside"))
	}
	if m.nav2Path != "" {
		parameters = append(parameters, settings.String("nav2_params", new(absolute(m.nav2Path)), "Nav2 parameter file to use for every robot"))
	}
	return words, parameters
}

// floorOf reads a map and flags just as the plan command does, but for its warnings, which have been shown once.
func floorOf(words []string) (request planner.Request, err error) {
	command, floor := &cobra.Command{}, &mapFlags{}
	command.SetErr(io.Discard)
	command.SetContext(context.Background())
	new(robotFlags).register(command, &floor.options)
	floor.register(command)
	if err = command.Flags().Parse(words); err != nil {
		return request, err
	}
	if request, err = floor.load(command, command.Flags().Arg(0)); err == nil {
		floor.fitNav2(command, &request.Options, request.Map.Resolution)
	}
	return request, err
}

// absolute lets a downloaded command run in any folder.
func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

func flagNames(command *cobra.Command) (names []string) {
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}
