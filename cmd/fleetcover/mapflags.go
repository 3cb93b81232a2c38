package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/format/zonefile"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// mapFlags are the flags that say what to sweep and how: the planner's settings and the layers over the map.
type mapFlags struct {
	options                planner.Options
	keepout, terrain, zone string
	reading                mapfile.Options
	// files are the paths that load has read.
	files []string
}

func (m *mapFlags) register(command *cobra.Command) {
	m.options = planner.DefaultOptions()
	addSettings(command, settings.Planner(&m.options))
	addFileFlag(command, &m.keepout, "keepout", "", "never enter the black areas of the Nav2 mask `FILE.yaml`", "yaml", "yml")
	addFileFlag(command, &m.zone, "zone", "", "sweep only the polygons in `FILE.geojson`, crossing other floor as needed", "geojson", "json")
	addFileFlag(command, &m.terrain, "terrain", "", "slow ground, as the Nav2 map `FILE.yaml`: the darker, the slower", "yaml", "yml")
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
