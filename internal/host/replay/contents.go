package replay

import (
	"fmt"
	"path"
	"reflect"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/msgs"
)

// contents are the topics and TF trees that a first pass over the recording finds.
type contents struct {
	// topics are those with a message that decodes, by name.
	topics []*topic
	frames tfTrees
}

// topic is a recorded topic with samples of its messages.
type topic struct {
	source *bag.Topic
	// name starts with a slash.
	name  string
	count int
	// last is kept only for poses. For other topics it is first.
	first, last msgs.Message
}

func (t *topic) String() string {
	if t.count == 1 {
		return t.name + " (1 message)"
	}
	return fmt.Sprintf("%s (%d messages)", t.name, t.count)
}

// namespace is the topic's, with no slash at either end.
func (t *topic) namespace() string { return strings.Trim(path.Dir(t.name), "/") }

func names(topics []*topic) string {
	list := make([]string, len(topics))
	for i, t := range topics {
		list[i] = t.name
	}
	return strings.Join(list, ", ")
}

func (s *Script) decode(recorded bag.Message) (msgs.Message, error) {
	prototype := s.prototypes[recorded.Topic]
	if prototype == nil {
		return nil, fmt.Errorf("a replay has no use for %s", recorded.Topic.Type)
	}
	message := reflect.New(reflect.TypeOf(prototype).Elem()).Interface().(msgs.Message)
	return message, recorded.Decode(message)
}

func (s *Script) scan() (*contents, error) {
	found, faults := map[*bag.Topic]*topic{}, map[*bag.Topic]error{}
	result := &contents{frames: newTFTrees(s.recording.Topics)}
	for recorded, err := range s.recording.Messages() {
		if err != nil {
			return nil, err
		}
		if recorded.Time.After(s.end) {
			break
		}
		t := found[recorded.Topic]
		if t != nil && !carriesPoses(t.first) {
			t.count++
			continue
		}
		message, err := s.decode(recorded)
		if err != nil {
			faults[recorded.Topic] = err
			continue
		}
		if t == nil {
			t = &topic{source: recorded.Topic, name: fullName(recorded.Topic.Name), first: message}
			found[recorded.Topic] = t
		}
		t.count, t.last = t.count+1, message
		result.frames.add(t, message)
	}
	for _, source := range s.recording.Topics {
		if t := found[source]; t != nil {
			result.topics = append(result.topics, t)
		} else if err := faults[source]; err != nil {
			s.warnf("no message on %s decodes as %s: %v", source.Name, source.Type, err)
		}
	}
	return result, nil
}

// carriesPoses picks the topics whose later messages bear on the choice of robots.
func carriesPoses(message msgs.Message) bool {
	switch message.(type) {
	case *msgs.TFMessage, *msgs.PoseArray:
		return true
	}
	_, isPose := poseOf(message)
	return isPose
}

// namedTopic finds the topic that a flag names, among those that can serve.
func namedTopic(flag, name, kind string, candidates []*topic) (*topic, error) {
	known := make([]string, len(candidates))
	for i, t := range candidates {
		if known[i] = t.name; t.name == fullName(name) {
			return t, nil
		}
	}
	if len(candidates) == 0 {
		return nil, choiceErrorf("%s %s: the bag has no messages with %s, there or elsewhere", flag, name, kind)
	}
	return nil, choiceErrorf("%s %s: the bag has no messages with %s there; %s", flag, name, kind, spelling.Hint(fullName(name), known))
}
