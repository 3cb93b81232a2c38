package reportpage

import (
	"html/template"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/planner"
)

func (j Job) scene(title string) render.Scene {
	m := j.Mission
	return render.Scene{
		Title: title, Map: m.Map, Keepout: m.Keepout, Zone: m.Zone, Options: m.Options, Plan: &planner.Result{Missed: m.Missed},
		Terrain: j.Layers.Terrain, Boundary: j.Layers.Boundary, Exclusions: j.Layers.Exclusions,
	}
}

// coverage shows what was swept and what was missed.
func (j Job) coverage() render.Scene {
	scene := j.scene("The floor that was swept and missed")
	scene.Swept = j.Mission.Swept
	return scene
}

// shares shows the floor in the colour of the robot that swept it first.
func (j Job) shares() render.Scene {
	scene, p := j.scene("The floor that each robot swept"), gridmsg.Raster(j.Mission.Map).Placement
	shares := make([]planner.Assignment, len(j.Mission.Robots))
	for i, robot := range j.Mission.Robots {
		// A robot that never set off has no place, and one beyond the map is not drawn.
		const nowhere = 1e9
		shares[i] = planner.Assignment{Name: robot.Name, Length: j.Summary.Robots[i].Driven, Start: planner.Pose{X: nowhere}}
		if trail := j.Mission.Trails[i]; len(trail) > 0 {
			shares[i].Start = planner.Pose{X: trail[0].Place[0], Y: trail[0].Place[1]}
		}
	}
	parts := raster.PartsOf(p.Width, p.Height, j.Summary.Sweepers)
	for part, outline := range parts.Outlines(1) {
		share := &shares[parts.Label[part]]
		share.Region = append(share.Region, project.Polygon(outline, p.ToWorld()))
	}
	scene.Plan.Assignments = shares
	return scene
}

func (j Job) figure(scene render.Scene) (template.HTML, error) {
	var spots []orb.Point
	for _, incident := range j.Summary.Incidents[:min(len(j.Summary.Incidents), mostRows)] {
		spots = append(spots, incident.Place)
	}
	var svg strings.Builder
	err := render.WriteFigure(&svg, scene, j.Rooms, spots)
	// The renderer has escaped all text.
	return template.HTML(svg.String()), err
}
