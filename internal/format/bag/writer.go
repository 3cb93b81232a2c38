package bag

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/msgs"
)

// qosProfile is a reliable publisher's QoS as version 5 metadata spells it, less the durability's number.
const qosProfile = `- history: 1
  depth: 10
  reliability: 1
  durability: %d
  deadline: {sec: 9223372036, nsec: 854775807}
  lifespan: {sec: 9223372036, nsec: 854775807}
  liveliness: 1
  liveliness_lease_duration: {sec: 9223372036, nsec: 854775807}
  avoid_ros_namespace_conventions: false`

const (
	durabilityTransientLocal = 1
	durabilityVolatile       = 2
)

// Writer records messages as a rosbag2 folder with one MCAP part.
type Writer struct {
	folder string
	// madeFolder says that Create made the folder, which was not there before.
	madeFolder bool
	file       *os.File
	mcap       *mcapWriter
	schemas    map[string]uint16
	channels   map[string]uint16
	// topics holds channel n at n-1.
	topics []topicMetadata
	err    error
}

// Create starts a bag in a folder that is new or empty.
func Create(folder string) (*Writer, error) {
	entries, err := os.ReadDir(folder)
	isNew := errors.Is(err, fs.ErrNotExist)
	if isNew {
		err = os.MkdirAll(folder, 0o777)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make a bag in %s: %w; name a new folder", folder, errors.Unwrap(err))
	}
	if len(entries) > 0 {
		return nil, fmt.Errorf("%s is not empty, and a bag is never overwritten; remove it or name a new folder", folder)
	}
	absolute, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(folder, filepath.Base(absolute)+"_0.mcap"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &Writer{
		folder: folder, madeFolder: isNew, file: file, mcap: newMCAPWriter(file, "fleetcover "+version.Number),
		schemas: map[string]uint16{}, channels: map[string]uint16{},
	}, nil
}

// Record adds a message on a full topic name. A latched topic, as its first message decides, plays back to late
// subscribers too. A failure is kept for Close.
func (w *Writer) Record(at time.Time, topic string, message msgs.Message, latched bool) {
	if w.err != nil {
		return
	}
	channel, err := w.channel(topic, message, latched)
	payload := msgs.Marshal(message)
	if err = cmp.Or(err, checkSize(uint64(len(payload))+2*chunkTarget)); err != nil {
		w.err = fmt.Errorf("topic %s: %w", topic, err)
		return
	}
	var nanoseconds uint64
	if at.Unix() >= 0 {
		nanoseconds = uint64(at.UnixNano())
	}
	w.mcap.addMessage(channel, nanoseconds, payload)
}

func (w *Writer) channel(topic string, message msgs.Message, latched bool) (uint16, error) {
	typeName := message.TypeName()
	if id, ok := w.channels[topic]; ok {
		if earlier := w.topics[id-1].Type; earlier != typeName {
			return 0, fmt.Errorf("it carries both %s and %s", earlier, typeName)
		}
		return id, nil
	}
	if len(w.topics) == math.MaxUint16 {
		return 0, errors.New("an MCAP file holds at most 65,535 topics")
	}
	if w.schemas[typeName] == 0 {
		definition, err := schemaOf(message)
		if err != nil {
			return 0, err
		}
		w.schemas[typeName] = w.mcap.addSchema(typeName, definition)
	}
	durability := durabilityVolatile
	if latched {
		durability = durabilityTransientLocal
	}
	qos := fmt.Sprintf(qosProfile, durability)
	w.topics = append(w.topics, topicMetadata{topic, typeName, EncodingCDR, qos})
	w.channels[topic] = w.mcap.addChannel(w.schemas[typeName], topic, qos)
	return w.channels[topic], nil
}

// Close finishes the bag and returns the first failure since Create.
func (w *Writer) Close() error {
	err := cmp.Or(w.err, w.mcap.finish(), w.file.Sync(), w.file.Close())
	if err == nil {
		err = w.writeMetadata()
	}
	if err != nil {
		return fmt.Errorf("writing the bag %s: %w", w.folder, err)
	}
	return nil
}

// Discard removes the bag instead of finishing it, so that a failed command can be run again.
func (w *Writer) Discard() {
	_ = w.file.Close()
	_ = os.Remove(w.file.Name())
	if w.madeFolder {
		_ = os.Remove(w.folder)
	}
}

type topicMetadata struct {
	Name     string `yaml:"name"`
	Type     string `yaml:"type"`
	Encoding string `yaml:"serialization_format"`
	QoS      string `yaml:"offered_qos_profiles"`
}

// writeMetadata writes version 5, which is Humble's and which every later release reads.
func (w *Writer) writeMetadata() error {
	type object = map[string]any
	topics := make([]object, len(w.topics))
	for i, topic := range w.topics {
		topics[i] = object{"topic_metadata": topic, "message_count": w.mcap.counts[i]}
	}
	all, part := w.mcap.all, filepath.Base(w.file.Name())
	start, duration := object{"nanoseconds_since_epoch": all.earliest}, object{"nanoseconds": all.latest - all.earliest}
	text, err := yaml.Marshal(object{"rosbag2_bagfile_information": object{
		"version":                   5,
		"storage_identifier":        "mcap",
		"relative_file_paths":       []string{part},
		"starting_time":             start,
		"duration":                  duration,
		"message_count":             all.count,
		"topics_with_message_count": topics,
		"compression_format":        "",
		"compression_mode":          "",
		"files":                     []object{{"path": part, "starting_time": start, "duration": duration, "message_count": all.count}},
	}})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(w.folder, metadataFile), text)
}
