package replay

import (
	"path"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// nodeName is the live node's, in the root namespace.
const nodeName = "/coverage_planner"

// Recorder writes what a mission hears and says as a bag that a live node might have given.
// The methods of a nil Recorder do nothing.
type Recorder struct {
	writer *bag.Writer
}

// NewRecorder starts a bag in a new or empty folder. Without a folder it returns nil.
func NewRecorder(folder string) (*Recorder, error) {
	if folder == "" {
		return nil, nil
	}
	writer, err := bag.Create(folder)
	if err != nil {
		return nil, err
	}
	return &Recorder{writer}, nil
}

// Record adds a message on a topic as the mission names it.
func (r *Recorder) Record(at time.Time, topic string, message msgs.Message) {
	if r == nil {
		return
	}
	if private, ok := strings.CutPrefix(topic, "~"); ok {
		topic = nodeName + private
	}
	latched := path.Base(topic) == "tf_static"
	switch message.(type) {
	case *msgs.OccupancyGrid, *msgs.Path, *msgs.Plan, *msgs.MarkerArray, *msgs.PolygonStamped, *msgs.Bool:
		latched = true
	}
	r.writer.Record(at, fullName(topic), message, latched)
}

// Log adds a line on /rosout.
func (r *Recorder) Log(at time.Time, level uint8, text string) {
	r.Record(at, "/rosout", &rosmsg.Log{Stamp: msgs.NewTime(at), Level: level, Name: path.Base(nodeName), Msg: text})
}

// Close finishes the bag.
func (r *Recorder) Close() error {
	if r == nil {
		return nil
	}
	writer := r.writer
	r.writer = nil
	return writer.Close()
}

// Discard removes the bag unless it has been closed, so that a command that failed can be run again.
func (r *Recorder) Discard() {
	if r != nil && r.writer != nil {
		r.writer.Discard()
	}
}
