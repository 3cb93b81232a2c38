package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/geom/earth"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/internal/view/reportpage"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// standardOutput is the path that stands for it.
const standardOutput = "-"

// outputFlags are the flags that say where a plan and its picture go.
type outputFlags struct {
	plan, image, jobReport string
	// datum, if set, is where the plan's frame lies on the Earth.
	datum *earth.Datum
	// allowsFilm lets the picture be a .gif, which the command then writes itself. Set it before register.
	allowsFilm bool
}

func (o *outputFlags) register(command *cobra.Command) {
	addFileFlag(command, &o.plan, "output", "o", "write the plan file to `FILE.json`, or to standard output for -; a .geojson file gets the shapes, in the input's coordinates", "json", "geojson")
	if o.allowsFilm {
		addFileFlag(command, &o.image, "image", "", "draw the run in `FILE`: an animated .gif, or its end as .png or .svg", "gif", "png", "svg")
	} else {
		addFileFlag(command, &o.image, "image", "", "draw the plan in `FILE`, a .png or .svg", "png", "svg")
	}
}

func (o *outputFlags) registerReport(command *cobra.Command) {
	addFileFlag(command, &o.jobReport, "report", "", "write the job's report, with the floor swept and missed and why, to `FILE`: .json, or a web page for .html", "json", "html")
}

// saveReport takes the title and the map's layers from the scene.
func (o *outputFlags) saveReport(report *reportfile.Report, job node.Report, scene render.Scene) error {
	if o.jobReport == "" {
		return nil
	}
	return reportpage.Save(o.jobReport, reportpage.Job{Summary: report, Mission: job, Rooms: job.Rooms, Layers: scene})
}

// wantsFilm says whether the picture is to be a render.Film.
func (o *outputFlags) wantsFilm() bool {
	return o.allowsFilm && render.IsFilm(o.image)
}

// check refuses, before the work is done, outputs that cannot be written or would replace one of the inputs.
func (o *outputFlags) check(inputs ...string) error {
	if o.image != "" && !o.wantsFilm() {
		if err := render.CheckName(o.image); err != nil {
			return usageError{err}
		}
	}
	if o.image != "" && filepath.Clean(o.image) == filepath.Clean(o.plan) {
		return usageErrorf("the plan and its picture would both go to %s; give each its own name", o.plan)
	}
	if render.CheckName(o.plan) == nil || render.IsFilm(o.plan) {
		return usageErrorf("-o writes JSON; for the picture %s, use --image", o.plan)
	}
	if kind := strings.ToLower(filepath.Ext(o.plan)); kind == ".kml" || kind == ".kmz" {
		return usageErrorf("-o writes no KML; for a GIS program or a web map, give it a name that ends in .geojson, not %s", o.plan)
	}
	if err := reportpage.CheckName(o.jobReport); err != nil && o.jobReport != "" {
		return usageErrorf("--report %w", err)
	}
	if o.jobReport != "" && filepath.Clean(o.jobReport) == filepath.Clean(o.plan) {
		return usageErrorf("the plan and the report would both go to %s; give each its own name", o.plan)
	}
	if o.plan == "/dev/stdout" { // if redirected to a file, that is to be added to and not replaced
		o.plan = standardOutput
	}
	return checkWritable([]string{o.plan, o.image, o.jobReport}, inputs)
}

func checkWritable(outputs, inputs []string) error {
	for _, path := range outputs {
		if path == "" || path == standardOutput {
			continue
		}
		if err := atomicfile.Check(path, inputs...); err != nil {
			return err
		}
	}
	return nil
}

// save writes the scene's plan and its still picture, where the flags ask for them.
func (o *outputFlags) save(command *cobra.Command, scene render.Scene, frameID string) (err error) {
	file := func() *planfile.Plan { return planfile.New(scene.Plan, scene.Options, frameID).Place(o.datum) }
	switch {
	case o.plan == "":
	case o.plan == standardOutput:
		err = file().Write(command.OutOrStdout())
	case strings.EqualFold(filepath.Ext(o.plan), ".geojson"):
		err = file().SaveGeoJSON(o.plan)
	default:
		err = file().Save(o.plan)
	}
	if err != nil || o.image == "" || o.wantsFilm() {
		return err
	}
	return render.Save(o.image, scene)
}

// report is where tables go: standard output, unless the plan file takes that.
func (o *outputFlags) report(command *cobra.Command) io.Writer {
	if o.plan == standardOutput {
		return command.ErrOrStderr()
	}
	return command.OutOrStdout()
}

// newScene shows a plan on the map and layers of its request.
func newScene(title string, request planner.Request, result *planner.Result) render.Scene {
	scene := render.Scene{
		Title: title, Map: request.Map, Keepout: request.Keepout, Terrain: request.Terrain, Zone: request.Zone,
		Rooms: request.Rooms, Boundary: request.Boundary, Exclusions: request.Exclusions, Plan: result, Options: request.Options,
	}
	if result != nil {
		scene.Caption = caption(result, request.Options)
	}
	return scene
}
