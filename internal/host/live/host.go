// Package live runs a mission as a ROS 2 node, in real time.
package live

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/nav2file"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/action"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

const (
	tickPeriod = 100 * time.Millisecond
	// surveyPeriod is longer, since a fleet's graph has tens of thousands of endpoints.
	surveyPeriod = 250 * time.Millisecond
	// stopPatience is how long the robots get to confirm that they have stopped.
	// `ros2 launch` loses its own patience after 5 s.
	stopPatience = 3 * time.Second
)

// host runs a mission on a ROS node. It implements node.Host.
type host struct {
	ros      *ros.Node
	mission  *node.Mission
	settings node.Settings
	// nav2File, if there is one, stands in for every robot's parameter services.
	nav2Path string
	nav2File nav2.Parameters
	// boundaryPath names the polygons that place brings into the map's frame.
	boundaryPath string
	place        settings.Place
	reports      reports
	cover        cover
	page         page

	controllers map[string]*controller
	// unheardMasks holds the keep-out topics that have drawn a warning.
	unheardMasks  map[string]bool
	subscriptions map[string]*ros.Subscription
	// unnamedRobots is how many of robot1, robot2... have their paths advertised.
	unnamedRobots int
	// actions holds a client for each action name, and goals those that have not ended.
	actions map[string]*action.Client
	goals   map[uint64]sentGoal
}

func newHost(rosNode *ros.Node) *host {
	return &host{
		ros: rosNode, settings: node.DefaultSettings(), controllers: map[string]*controller{}, unheardMasks: map[string]bool{},
		subscriptions: map[string]*ros.Subscription{}, actions: map[string]*action.Client{}, goals: map[uint64]sentGoal{},
	}
}

// Parameters are the node's, at their defaults.
func Parameters() settings.Table { return newHost(nil).parameters() }

func (h *host) parameters() settings.Table {
	return slices.Concat(settings.Planner(&h.settings.Planner), settings.Node((*settings.Mission)(&h.settings)), settings.Table{
		settings.String("nav2_params", &h.nav2Path, "Nav2 parameter file to use for every robot, in place of asking its controller server").AtStartOnly(),
		settings.String("boundary", &h.boundaryPath, "GeoJSON or KML file of polygons that the bodies stay inside; if no map comes, it is the map").AtStartOnly(),
		settings.String("report_file", &h.reports.path, "file, .json or .html, that gets the report each time a job ends").AtStartOnly(),
		settings.String("rooms_file", &h.reports.roomsPath, "GeoJSON file of named rooms, by which the floor is swept and the report divided").AtStartOnly(),
	}, h.page.parameters(), h.place.Table())
}

// Run takes the settings from the node's parameters, serves until ctx ends, and then stops the robots.
func Run(ctx context.Context, rosNode *ros.Node) error {
	h := newHost(rosNode)
	defer h.closePage()
	if err := h.start(); err != nil {
		return err
	}
	h.serve(ctx)
	return nil
}

func (h *host) start() error {
	table := h.parameters()
	err := h.ros.LoadParameters(table)
	if err != nil {
		return err
	}
	if h.nav2Path != "" {
		if h.nav2File, err = nav2file.Load(textfile.ExpandHome(h.nav2Path)); err != nil {
			return fmt.Errorf("nav2_params: %w", err)
		}
	}
	if err = h.loadBoundary(); err != nil {
		return err
	}
	if err = h.prepareReports(); err != nil {
		return err
	}
	if err = h.openPage(); err != nil {
		return err
	}
	if h.mission, err = node.New(h.settings, h); err != nil {
		return err
	}
	if err = h.connect(table); err != nil {
		h.mission.Close(time.Now())
	}
	return err
}

func (h *host) loadBoundary() error {
	frame, err := areafile.NewFrame(h.place)
	if err != nil || h.boundaryPath == "" {
		return err
	}
	drawing, err := frame.Load(h.boundaryPath)
	if err != nil {
		return fmt.Errorf("boundary: %w", err)
	}
	fence := drawing.Fence()
	h.settings.Boundary, h.settings.Exclusions = fence.Boundary, fence.Exclusions
	for _, warning := range drawing.Warnings {
		h.ros.Logf(ros.Warn, "%s", warning)
	}
	return nil
}

func (h *host) connect(table settings.Table) error {
	h.updateRobots()
	if err := h.updateTopics(); err != nil {
		return err
	}
	for _, command := range []string{"replan", "pause", "resume", "reset"} {
		err := ros.Serve(h.ros, "~/"+command, func(*rosmsg.TriggerRequest) *rosmsg.TriggerResponse {
			reply, err := h.mission.Command(time.Now(), command)
			if err != nil {
				return &rosmsg.TriggerResponse{Message: err.Error()}
			}
			return &rosmsg.TriggerResponse{Success: true, Message: reply}
		})
		if err != nil {
			return err
		}
	}
	if err := h.serveCover(); err != nil {
		return err
	}
	return h.ros.ServeParameters(table, h.reconfigure)
}

func (h *host) reconfigure() error {
	if err := h.mayReplaceJob(func() error { return h.mission.Configure(time.Now(), h.settings) }); err != nil {
		return err
	}
	h.updateRobots()
	// The mission has taken the settings, so a topic that cannot be opened is no ground to refuse them.
	if err := h.updateTopics(); err != nil {
		h.ros.Logf(ros.Error, "%v", err)
	}
	return nil
}

func (h *host) serve(ctx context.Context) {
	vendor, domain := h.ros.Transport()
	h.ros.Logf(ros.Info, "fleetcover %s is running as %s on %s, domain %d", version.String(), h.ros.Name(), vendor, domain)
	if name, err := h.ros.Resolve(mapTopic); err == nil && name != "/"+mapTopic {
		// The mission's own lines know only the short name.
		h.ros.Logf(ros.Info, "the topic %s is %s", mapTopic, name)
	}
	var surveyedAt time.Time
	h.ros.Spin(ctx, tickPeriod, func(now time.Time) {
		if now.Sub(surveyedAt) >= surveyPeriod {
			surveyedAt = now
			h.survey(now)
		}
		h.mission.Tick(now)
		h.reportIfDone()
		h.followGoal(now)
		h.tendPage(now)
	})

	h.ros.Logf(ros.Info, "stopping")
	h.mission.Close(time.Now())
	defer h.reportLast()
	if h.cover.goal != nil {
		h.endGoal(h.jobReport(), "the node stopped")
	}
	if !h.ros.SpinUntil(stopPatience, func() bool { return len(h.goals)+h.cover.ending == 0 }) {
		for _, goal := range h.goals {
			h.ros.Logf(ros.Warn, "%s did not confirm that it has stopped: it may drive to the end of its goal", goal.robot)
		}
	}
}

func (h *host) Publish(topic string, message msgs.Message, latched bool) {
	h.ros.PublishOrWarn(topic, message, latched)
	h.page.lookout.Hear(topic, message)
}

func (h *host) Log(level uint8, text string) {
	h.ros.Logf(ros.Level(level), "%s", text)
	h.page.lookout.Log(float64(time.Now().Unix()), level, text)
}

func (h *host) Run(job func()) { go job() }
