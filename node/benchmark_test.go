package node_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// startFleet plans for streaming robots, and returns their paths and the time that took.
func startFleet(b *testing.B, g *planner.Grid, robots []planner.Robot, options planner.Options) (*rig, map[string]*polyline.Route, time.Duration) {
	r := newRig(b, func(s *node.Settings) {
		s.PoseSource, s.Planner = "pose", options
		for _, robot := range robots {
			s.Robots = append(s.Robots, robot.Name)
		}
	})
	for _, robot := range robots {
		r.streamed[robot.Name] = orb.Point{robot.Start.X, robot.Start.Y}
	}
	r.sendMap(g)
	took := r.timeNextPlan()
	ways := map[string]*polyline.Route{}
	for _, robot := range robots {
		ways[robot.Name] = polyline.NewRoute(r.path(robot.Name))
	}
	return r, ways, took
}

func (r *rig) timeNextPlan() time.Duration {
	began := time.Now()
	for before, ticks := r.published["~/plan"], 0; r.published["~/plan"] == before; ticks++ {
		if r.wait(tick); ticks > 100 {
			r.Fatalf("there is no plan; the log is %q", r.lines)
		}
	}
	return time.Since(began)
}

func heapMiB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

// BenchmarkLargeFleet feeds 100 robots' poses at 20 Hz and a 2000 x 2000 map each second, all decoded from CDR,
// for three minutes of the robots' time. There is no backlog while "busy", the share of that time taken, is below 1.
func BenchmarkLargeFleet(b *testing.B) {
	const seconds, rate, side = 180, 20, 2000
	hall := mapgen.Warehouse(100, 100, 0.05, 1)
	g := &planner.Grid{Width: side, Height: side, Resolution: hall.Resolution}
	for row := range side {
		g.Data = append(g.Data, hall.Data[row*hall.Width:][:side]...)
	}
	robots, err := mapgen.Scatter(g, 100, 0.4, 1)
	if err != nil {
		b.Fatal(err)
	}
	options := planner.DefaultOptions()
	options.Effort = planner.EffortFast
	mapBytes := msgs.Marshal(gridmsg.FromGrid(inFrame("map"), g))
	for b.Loop() {
		r, ways, _ := startFleet(b, g, robots, options)
		deliver := func(topic string, payload []byte, message msgs.Message) {
			if err := msgs.Unmarshal(payload, message); err != nil {
				b.Fatal(err)
			}
			r.send(topic, message)
		}
		var early float64
		var spent []time.Duration
		for second := range seconds {
			began := time.Now()
			deliver("map", mapBytes, new(msgs.OccupancyGrid))
			for step := range rate {
				r.now = r.now.Add(time.Second / rate)
				for _, name := range r.settings.Robots {
					p := ways[name].At(0.5 * (float64(second) + float64(step)/rate))
					deliver(name+"/pose", msgs.Marshal(&msgs.PoseStamped{Pose: msgs.NewPose(p[0], p[1], 0)}), new(msgs.PoseStamped))
				}
				if step%2 == 1 {
					r.Tick(r.now)
				}
			}
			if spent = append(spent, time.Since(began)); second == seconds/6 {
				early = heapMiB()
			}
		}
		total := time.Duration(0)
		for _, duration := range spent {
			total += duration
		}
		b.ReportMetric(total.Seconds()/seconds, "busy")
		b.ReportMetric(slices.Max(spent).Seconds(), "worst-busy")
		b.ReportMetric(heapMiB()/early, "heap-end/early")
		b.ReportMetric(early, "heap-MiB")
		r.wantCauses("first")
	}
}

// BenchmarkReplanAfterFailure compares the two plans' times, each from the input to the published paths.
func BenchmarkReplanAfterFailure(b *testing.B) {
	c := shareddata.CaseNamed(b, "nav2_warehouse")
	floor, err := mapfile.Load(c.Map, mapfile.Options{})
	if err != nil {
		b.Fatal(err)
	}
	for _, share := range []float64{0.05, 0.3} {
		b.Run(fmt.Sprint("at", share), func(b *testing.B) {
			var first, second time.Duration
			for b.Loop() {
				r, ways, took := startFleet(b, floor.Grid, c.Robots, c.Options())
				r.advance(share*ways["r2"].Length(), r.settings.Robots...)
				delete(r.streamed, "r2")
				r.wait(r.settings.SilenceTimeout)
				first, second = first+took, second+r.timeNextPlan()
				r.wantCauses("first", "r2 fell silent")
			}
			b.ReportMetric(second.Seconds()/first.Seconds(), "replan/first")
			b.ReportMetric(first.Seconds()/float64(b.N), "first-s")
		})
	}
}
