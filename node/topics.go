package node

import (
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

// topics are the inputs in use, each with its handler.
type topics struct {
	list     []Subscription
	handlers map[string]func(msgs.Message) error
}

// Subscriptions lists the topics to deliver. They change only in Configure.
func (m *Mission) Subscriptions() []Subscription { return slices.Clone(m.topics.list) }

// Receive delivers a message of one of the Subscriptions. The Mission may keep it, so do not change it afterwards.
// A bad message is reported through Host.Log and changes nothing. Other topics are ignored.
func (m *Mission) Receive(now time.Time, topic string, message msgs.Message) {
	if handle := m.topics.handlers[topic]; m.enter(now) && handle != nil {
		if err := handle(message); err != nil {
			m.env.Throttled(env.Error, topic, "ignoring a message on %s: %v", topic, err)
		}
	}
}

func listen[T any, M interface {
	*T
	msgs.Message
}](t *topics, topic string, handle func(M) error) {
	t.list = append(t.list, Subscription{topic, func() msgs.Message { return M(new(T)) }})
	t.handlers[topic] = func(message msgs.Message) error {
		if typed, ok := message.(M); ok && typed != nil {
			return handle(typed)
		}
		return fmt.Errorf("it is not a %s", M(new(T)).TypeName())
	}
}

func (m *Mission) subscribe() {
	m.topics = topics{handlers: map[string]func(msgs.Message) error{}}
	t := &m.topics
	listen(t, "map", m.receiveMap)
	listen(t, "map_updates", m.world.ReceiveUpdate)
	m.subscribeKeepout(world.KeepoutTopic)
	listen(t, "~/zone", m.world.ReceiveZone)
	listen(t, "~/command", func(message *msgs.String) error {
		_, err := m.command(message.Data)
		return err
	})
	if m.env.Settings.UseSimTime {
		listen(t, "/clock", func(message *msgs.Clock) error {
			m.rewindIf(m.env.SetSimTime(message.Clock.Time()))
			return nil
		})
	}
	m.subscribeTF("/", nil)
	if len(m.env.Settings.Robots) > 0 {
		for _, r := range m.fleet.Robots {
			m.subscribeNav2(r)
			m.subscribeEquipment(r)
		}
	}
	source, receive := m.env.Settings.PoseSource, m.localizer.ReceivePose
	if source == settings.SourceArray {
		listen(t, "robot_poses", m.receivePoseArray)
		return
	}
	for _, r := range m.fleet.Robots {
		m.subscribeTF(r.Name+"/", r)
		switch topic := r.Name + "/" + source; source {
		case settings.SourceAMCL:
			listen(t, topic, func(p *msgs.PoseWithCovarianceStamped) error { return receive(r, p.Header, p.Pose.Pose) })
		case settings.SourcePose:
			listen(t, topic, func(p *msgs.PoseStamped) error { return receive(r, p.Header, p.Pose) })
		case settings.SourceOdom:
			listen(t, topic, func(p *msgs.Odometry) error { return receive(r, p.Header, p.Pose.Pose) })
		}
	}
}

func (m *Mission) subscribeKeepout(topic string) {
	listen(&m.topics, topic, func(message *msgs.OccupancyGrid) error { return m.world.ReceiveKeepout(topic, message) })
}

func (m *Mission) subscribeNav2(r *fleet.Robot) {
	if m.subscribeKeepout(r.Name + "/" + world.KeepoutTopic); !m.env.Settings.FollowPath {
		return
	}
	costmap := r.Name + "/local_costmap/costmap"
	listen(&m.topics, costmap, func(message *msgs.OccupancyGrid) error { return m.obstacles.Receive(r, m.localizer.TreeOf(r), message) })
	listen(&m.topics, costmap+"_updates", func(update *msgs.OccupancyGridUpdate) error {
		return m.obstacles.ReceiveUpdate(r, m.localizer.TreeOf(r), update)
	})
}

func (m *Mission) subscribeEquipment(r *fleet.Robot) {
	listen(&m.topics, r.Name+"/tool_state", func(on *msgs.Bool) error {
		r.ToolOff = !on.Data
		return nil
	})
	if r.Tires() {
		listen(&m.topics, r.Name+"/battery_state", r.Battery.Read)
	}
}

func (m *Mission) subscribeTF(prefix string, owner *fleet.Robot) {
	listen(&m.topics, prefix+"tf", func(message *msgs.TFMessage) error { return m.localizer.ReceiveTF(owner, message, false) })
	listen(&m.topics, prefix+"tf_static", func(message *msgs.TFMessage) error { return m.localizer.ReceiveTF(owner, message, true) })
}

func (m *Mission) receiveMap(message *msgs.OccupancyGrid) error {
	before := m.world.Frame
	err := m.world.ReceiveMap(message)
	if before != "" && before != m.world.Frame {
		m.replanner.Ask(fmt.Sprintf("the map's frame changed to %.60q", m.world.Frame))
	}
	return err
}

func (m *Mission) receivePoseArray(message *msgs.PoseArray) error {
	m.lastArray = message
	if err := m.localizer.CheckArray(message); err != nil {
		return err
	}
	if len(message.Poses) != len(m.fleet.Robots) {
		m.setFleet(fleet.DefaultNames(len(message.Poses)), false)
	}
	for i, r := range m.fleet.Robots {
		_ = m.localizer.ReceivePose(r, message.Header, message.Poses[i]) // checked above
	}
	return nil
}
