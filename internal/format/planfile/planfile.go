// Package planfile writes plans as JSON. docs/files.md describes the format.
package planfile

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
)

// Format is the version of the files written. Keys may be added without changing it.
const Format = 1

// DefaultFrame is the frame of a map that comes from a file.
const DefaultFrame = "map"

// Plan is the content of a plan file.
type Plan struct {
	Format  int    `json:"format"`
	FrameID string `json:"frame_id"`
	// Datum, if the frame has a place on the Earth, is its origin's latitude and longitude, and its yaw.
	Datum       []float64 `json:"datum,omitempty"`
	ToolWidth   float64   `json:"tool_width"`
	RobotRadius float64   `json:"robot_radius"`
	// Settings are those that the plan was made with, by name.
	Settings map[string]any `json:"settings"`
	Robots   []Robot        `json:"robots"`
	Summary  Summary        `json:"summary"`
}

// Robot is one robot's share.
type Robot struct {
	Name         string                     `json:"name"`
	Start        [3]float64                 `json:"start"`
	Speed        float64                    `json:"speed"`
	Acceleration float64                    `json:"acceleration,omitempty"`
	TurnRate     float64                    `json:"turn_rate,omitempty"`
	Length       float64                    `json:"length"`
	Cost         float64                    `json:"cost"`
	Seconds      float64                    `json:"seconds"`
	Path         orb.LineString             `json:"path"`
	Times        []float64                  `json:"times,omitempty"`
	Recharges    []int                      `json:"recharges,omitempty"`
	Sweeping     [][2]int                   `json:"sweeping,omitzero"`
	Reverse      [][2]int                   `json:"reverse,omitempty"`
	Region       Geometry[orb.MultiPolygon] `json:"region"`
}

// Summary is the plan's figures and certificate. planner.Result says what the bounds and ratios prove.
type Summary struct {
	Makespan      float64   `json:"makespan"`
	Total         float64   `json:"total"`
	LowerBounds   []float64 `json:"lower_bounds"`
	AllNormRatio  float64   `json:"all_norm_ratio"`
	TourRatio     float64   `json:"tour_ratio,omitempty"`
	SweptFraction float64   `json:"swept_fraction"`
	FloorFraction float64   `json:"floor_fraction"`
	MarginArea    float64   `json:"margin_area,omitempty"`
	Pinches       []Pinch   `json:"pinches,omitempty"`
	Warnings      []string  `json:"warnings,omitempty"`
	Missed        []Missed  `json:"missed"`
}

// Pinch is a gap that keeps the robots from some floor.
type Pinch struct {
	At    orb.Point `json:"at"`
	Width float64   `json:"width"`
	Area  float64   `json:"area"`
}

// Missed is a piece of floor left out.
type Missed struct {
	Area    float64               `json:"area"`
	Reason  string                `json:"reason"`
	Outline Geometry[orb.Polygon] `json:"outline"`
}

// Geometry is a GeoJSON geometry of a known type.
type Geometry[T orb.Geometry] struct {
	Type        string `json:"type"`
	Coordinates T      `json:"coordinates"`
}

// Save replaces the file at path, atomically.
func (p *Plan) Save(path string) error {
	return atomicfile.Write(path, p.Write)
}
