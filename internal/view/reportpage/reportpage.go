// Package reportpage saves the report of a job: as JSON, or as one HTML page with no script and no link to anything else.
package reportpage

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/node"
)

// Job is what a page shows.
type Job struct {
	// Summary was made from Mission, which has a map, and from Rooms.
	Summary *reportfile.Report
	Mission node.Report
	Rooms   []rooms.Room
	// Layers gives what a mission's report lacks: the Title, Terrain, Boundary and Exclusions.
	Layers render.Scene
}

// CheckName says whether Save knows the format that path ends in. Its error follows the name of a flag or a parameter.
func CheckName(path string) error {
	if !slices.Contains([]string{".json", ".html", ".htm"}, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("writes JSON or a web page; give it a name that ends in .json or .html, not %s", path)
	}
	return nil
}

// Save replaces the file at path, atomically.
func Save(path string, job Job) error {
	if strings.EqualFold(filepath.Ext(path), ".json") {
		return job.Summary.Save(path)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, job) })
}

//go:embed page.html
var pageText string

var pageTemplate = template.Must(template.New("page").Funcs(wording).Parse(pageText))

// mostRows is the longest list of incidents or plans that a page shows.
const mostRows = 200

type page struct {
	*reportfile.Report
	Title, Version  string
	ToolWidth       float64
	Driven          float64
	Recharges       int
	Coverage, Whose template.HTML
	// Earlier is the swept area that is no robot's.
	Earlier  float64
	MostRows int
}

func write(w io.Writer, job Job) (err error) {
	p := page{
		Report: job.Summary, Title: job.Layers.Title, Version: version.String(), ToolWidth: job.Mission.Options.ToolWidth,
		Earlier: job.Summary.SweptArea, MostRows: mostRows,
	}
	for _, robot := range p.Robots {
		p.Driven, p.Recharges, p.Earlier = p.Driven+robot.Driven, p.Recharges+robot.Recharges, p.Earlier-robot.SweptArea
	}
	if p.Coverage, err = job.figure(job.coverage()); err != nil {
		return err
	}
	if p.Whose, err = job.figure(job.shares()); err != nil {
		return err
	}
	return pageTemplate.Execute(w, p)
}
