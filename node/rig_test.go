package node_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	tick       = 100 * time.Millisecond
	resolution = 0.1
)

// rig is a mission with a host that keeps what it is given.
type rig struct {
	testing.TB
	*node.Mission
	settings node.Settings
	now      time.Time

	latest    map[string]msgs.Message
	published map[string]int
	latched   map[string]bool
	lines     []string
	goals     []node.Goal
	cancelled []node.Goal
	// jobs wait here to be run by the test, if deferJobs is set.
	deferJobs bool
	jobs      []func()
	// streamed poses are sent on NAME/pose before every tick.
	streamed map[string]orb.Point
	yaws     map[string]float64
}

type rigHost struct{ *rig }

func (h rigHost) Publish(topic string, message msgs.Message, latched bool) {
	h.latest[topic], h.latched[topic] = message, latched
	h.published[topic]++
}
func (h rigHost) Log(_ uint8, text string)  { h.lines = append(h.lines, text) }
func (h rigHost) FollowPath(goal node.Goal) { h.goals = append(h.goals, goal) }
func (h rigHost) CancelGoal(goal node.Goal) { h.cancelled = append(h.cancelled, goal) }
func (h rigHost) Run(job func()) {
	if h.deferJobs {
		h.jobs = append(h.jobs, job)
	} else {
		job()
	}
}

func newRig(t testing.TB, changes ...func(*node.Settings)) *rig {
	t.Helper()
	r := &rig{
		TB: t, settings: node.DefaultSettings(), now: time.Unix(1000, 0), streamed: map[string]orb.Point{}, yaws: map[string]float64{},
		latest: map[string]msgs.Message{}, published: map[string]int{}, latched: map[string]bool{},
	}
	r.settings.Planner.Effort = planner.EffortFast
	for _, change := range changes {
		change(&r.settings)
	}
	var err error
	if r.Mission, err = node.New(r.settings, rigHost{r}); err != nil {
		t.Fatal(err)
	}
	return r
}

func fleet(source string, names ...string) func(*node.Settings) {
	return func(s *node.Settings) { s.PoseSource, s.Robots = source, names }
}

func followPath(s *node.Settings) { s.FollowPath = true }

// startPair has planned a 10 x 4 m hall for the streaming robots a and b, at its two ends.
func startPair(t testing.TB, changes ...func(*node.Settings)) *rig {
	t.Helper()
	r := newRig(t, append(changes, fleet("pose", "a", "b"))...)
	r.sendMap(hall(10, 4))
	r.streamed["a"], r.streamed["b"] = orb.Point{1, 1}, orb.Point{9, 3}
	r.wait(2 * time.Second)
	r.wantCauses("the first plan")
	return r
}

// hall is free floor from (0, 0) to (width, height), with a wall round it and solid boxes on it.
func hall(width, height float64, boxes ...orb.Bound) *planner.Grid {
	g := &planner.Grid{
		Width: int(math.Round(width/resolution)) + 2, Height: int(math.Round(height/resolution)) + 2,
		Resolution: resolution, Origin: planner.Pose{X: -resolution, Y: -resolution},
	}
	for i := range g.Width * g.Height {
		p, value := centreOf(g, i), int8(0)
		if !box(0, 0, width, height).Contains(p) || slices.ContainsFunc(boxes, func(b orb.Bound) bool { return b.Contains(p) }) {
			value = 100
		}
		g.Data = append(g.Data, value)
	}
	return g
}

func centreOf(g *planner.Grid, index int) orb.Point {
	return g.ToWorld(float64(index%g.Width), float64(index/g.Width))
}

func box(x0, y0, x1, y1 float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}
}

func inFrame(frame string) msgs.Header { return msgs.Header{FrameID: frame} }

func (r *rig) send(topic string, message msgs.Message) { r.Receive(r.now, topic, message) }

func (r *rig) sendMap(g *planner.Grid) { r.send("map", gridmsg.FromGrid(inFrame("map"), g)) }

func (r *rig) sendPoses(places ...orb.Point) {
	array := &msgs.PoseArray{Header: inFrame("map")}
	for _, p := range places {
		array.Poses = append(array.Poses, msgs.NewPose(p[0], p[1], 0))
	}
	r.send("robot_poses", array)
}

func (r *rig) sendTF(topic, parent, child string, x, y, yaw float64) {
	r.send(topic, &msgs.TFMessage{Transforms: []msgs.TransformStamped{{
		Header: inFrame(parent), ChildFrameID: child,
		Transform: msgs.Transform{Translation: msgs.Vector3{X: x, Y: y}, Rotation: msgs.NewQuaternion(yaw)},
	}}})
}

func (r *rig) command(name string) {
	r.Helper()
	if _, err := r.Command(r.now, name); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) wait(duration time.Duration) {
	for end := r.now.Add(duration); r.now.Before(end); {
		r.now = r.now.Add(tick)
		for _, name := range r.settings.Robots {
			if p, streams := r.streamed[name]; streams {
				r.send(name+"/pose", &msgs.PoseStamped{Header: inFrame("map"), Pose: msgs.NewPose(p[0], p[1], r.yaws[name])})
			}
		}
		r.Tick(r.now)
	}
}

// drive moves streaming robots along lines at 1 m/s, all at once.
func (r *rig) drive(lines map[string]orb.LineString) {
	for at, moving := 0.0, true; moving; at += tick.Seconds() {
		moving = false
		for name, line := range lines {
			way := polyline.NewRoute(line)
			r.streamed[name], moving = way.At(at), moving || at < way.Length()
		}
		r.wait(tick)
	}
}

// advance drives robots some metres along their published paths, from the paths' starts.
func (r *rig) advance(metres float64, names ...string) {
	lines := map[string]orb.LineString{}
	for _, name := range names {
		lines[name] = polyline.NewRoute(r.path(name)).Slice(0, metres)
	}
	r.drive(lines)
}

func (r *rig) runJobs() {
	for _, job := range r.jobs {
		job()
	}
	r.jobs = nil
}

func lineOf(path *msgs.Path) orb.LineString {
	var line orb.LineString
	for _, pose := range path.Poses {
		line = append(line, orb.Point{pose.Pose.Position.X, pose.Pose.Position.Y})
	}
	return line
}

func (r *rig) path(name string) orb.LineString {
	r.Helper()
	path, ok := r.latest[name+"/coverage_path"].(*msgs.Path)
	if !ok {
		r.Fatalf("%s has no path; the log is %q", name, r.lines)
	}
	return lineOf(path)
}

func (r *rig) wantEnds(name string, first, last orb.Point) {
	r.Helper()
	path := r.path(name)
	if len(path) == 0 || planar.Distance(path[0], first) > 1e-3 || planar.Distance(path[len(path)-1], last) > 1e-3 {
		r.Fatalf("the path of %s has %d poses and does not lead from %v to %v: %.2f", name, len(path), first, last, slices.Concat(path[:min(1, len(path))], path[max(0, len(path)-1):]))
	}
}

// wantCauses checks the whole history of plans, each cause by a part of its text.
func (r *rig) wantCauses(parts ...string) {
	r.Helper()
	var causes []string
	for _, replan := range r.Report().Replans {
		causes = append(causes, replan.Cause)
	}
	if !slices.EqualFunc(causes, parts, strings.Contains) {
		r.Fatalf("the plans were for %q, want %q; the log is %q", causes, parts, r.lines)
	}
}

func (r *rig) timesLogged(part string) (count int) {
	for _, line := range r.lines {
		if strings.Contains(line, part) {
			count++
		}
	}
	return count
}

func (r *rig) wantLogged(part string) {
	r.Helper()
	if r.timesLogged(part) == 0 {
		r.Errorf("the log lacks %q: %q", part, r.lines)
	}
}

// value reads the latest diagnostics.
func (r *rig) value(status, key string) string {
	r.Helper()
	for _, s := range r.latest["/diagnostics"].(*msgs.DiagnosticArray).Status {
		for _, pair := range s.Values {
			if s.Name == status && pair.Key == key {
				return pair.Value
			}
		}
	}
	r.Fatalf("the diagnostics lack %s of %s", key, status)
	return ""
}

func (r *rig) wantNumber(status, key string, want, tolerance float64) {
	r.Helper()
	if got, err := strconv.ParseFloat(r.value(status, key), 64); err != nil || math.Abs(got-want) > tolerance {
		r.Errorf("%s of %s is %v (%v), want %.4f", key, status, got, err, want)
	}
}

// planned is the share of an area's sweepable pixels that are swept already or within reach of the named robots' paths.
func (r *rig) planned(area orb.Bound, names ...string) float64 {
	report, all, reached := r.Report(), 0.0, 0.0
	var poses orb.LineString
	for _, name := range names {
		poses = append(poses, r.path(name)...)
	}
	for i, sweepable := range report.Sweepable {
		if p := centreOf(report.Map, i); sweepable && area.Contains(p) {
			all++
			reach := r.settings.Planner.ToolWidth/2 + resolution/2
			if report.Swept[i] || slices.ContainsFunc(poses, func(q orb.Point) bool { return planar.DistanceSquared(p, q) <= reach*reach }) {
				reached++
			}
		}
	}
	return reached / all
}

func (r *rig) wantPlanned(area orb.Bound, names ...string) {
	r.Helper()
	if share := r.planned(area, names...); !(share >= 0.95) {
		r.Errorf("the paths of %v leave only %.3f of %v swept", names, share, area)
	}
}

func (r *rig) wantClearOf(area orb.Bound, name string) {
	r.Helper()
	if i := slices.IndexFunc(r.path(name), area.Contains); i >= 0 {
		r.Errorf("the path of %s enters %v at %v", name, area, r.path(name)[i])
	}
}
