package node

import (
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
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
			m.complain(levelError, topic, fmt.Sprintf("ignoring a message on %s: %v", topic, err))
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
	listen(t, "map_updates", m.receiveMapUpdate)
	listen(t, "keepout_filter_mask", m.receiveKeepout)
	listen(t, "~/zone", m.receiveZone)
	listen(t, "~/command", func(message *msgs.String) error {
		_, err := m.command(message.Data)
		return err
	})
	if m.settings.UseSimTime {
		listen(t, "/clock", func(message *msgs.Clock) error {
			if m.clock.setSim(message.Clock.Time()) {
				m.clockJumpedBack()
			}
			return nil
		})
	}
	m.subscribeTF("/", &m.tree)
	if m.settings.PoseSource == sourceArray {
		listen(t, "robot_poses", m.receivePoseArray)
		return
	}
	for _, r := range m.robots {
		m.subscribeTF(r.name+"/", &r.tree)
		switch topic := m.poseTopic(r); m.settings.PoseSource {
		case sourceAMCL:
			listen(t, topic, func(p *msgs.PoseWithCovarianceStamped) error { return m.receivePose(r, p.Header, p.Pose.Pose) })
		case sourcePose:
			listen(t, topic, func(p *msgs.PoseStamped) error { return m.receivePose(r, p.Header, p.Pose) })
		case sourceOdom:
			listen(t, topic, func(p *msgs.Odometry) error { return m.receivePose(r, p.Header, p.Pose.Pose) })
		}
	}
}

func (m *Mission) subscribeTF(prefix string, tree *tf.Tree) {
	listen(&m.topics, prefix+"tf", func(message *msgs.TFMessage) error { return m.receiveTF(tree, message, false) })
	listen(&m.topics, prefix+"tf_static", func(message *msgs.TFMessage) error { return m.receiveTF(tree, message, true) })
}

func (m *Mission) poseTopic(r *robot) string {
	if m.settings.PoseSource == sourceArray {
		return "robot_poses"
	}
	return r.name + "/" + m.settings.PoseSource
}
