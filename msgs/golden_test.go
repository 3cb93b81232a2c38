package msgs_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/msgs"
)

// everyType lists the messages that can arrive from a peer or leave for one.
func everyType() []msgs.Message {
	return append(msgs.TopicTypes(),
		new(rosmsg.ParticipantEntitiesInfo[[24]uint8]), new(rosmsg.Log), new(rosmsg.TriggerRequest), new(rosmsg.TriggerResponse),
		new(rosmsg.ParameterValue), new(rosmsg.ParameterEvent),
		new(rosmsg.ListParametersRequest), new(rosmsg.ListParametersResponse),
		new(rosmsg.GetParametersRequest), new(rosmsg.GetParametersResponse),
		new(rosmsg.GetParameterTypesRequest), new(rosmsg.GetParameterTypesResponse),
		new(rosmsg.DescribeParametersRequest), new(rosmsg.DescribeParametersResponse),
		new(rosmsg.SetParametersRequest), new(rosmsg.SetParametersResponse),
		new(rosmsg.SetParametersAtomicallyRequest), new(rosmsg.SetParametersAtomicallyResponse),
		new(rosmsg.GoalStatusArray), new(rosmsg.CancelGoalRequest), new(rosmsg.CancelGoalResponse),
		new(rosmsg.FollowPathGoalRequest), new(rosmsg.FollowPathGoalResponse), new(rosmsg.FollowPathFeedback),
		new(rosmsg.FollowPathResultRequest), new(rosmsg.FollowPathResultResponse),
	)
}

// Each vector is a payload from real ROS 2, beside its field values in wire order.
func TestMatchesVectorsFromROS(t *testing.T) {
	dir := shareddata.Path(t, "data", "cdr")
	for _, message := range everyType() {
		switch message.(type) {
		case *msgs.Plan, *msgs.Bool, *msgs.BatteryState: // there are no vectors of these
			continue
		}
		stem := strings.ReplaceAll(message.TypeName(), "/", ".")
		files, _ := filepath.Glob(filepath.Join(dir, stem+".*cdr"))
		if len(files) == 0 {
			t.Errorf("there is no vector for %s", message.TypeName())
		}
		for _, file := range files {
			t.Run(filepath.Base(file), func(t *testing.T) {
				message := message
				if strings.HasSuffix(file, "Info.jazzy.cdr") {
					message = new(rosmsg.ParticipantEntitiesInfo[[16]uint8])
				}
				checkVector(t, file, message)
			})
		}
	}
}

func checkVector(t *testing.T, file string, message msgs.Message) {
	payload, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(strings.TrimSuffix(file, "cdr") + "json")
	if err != nil {
		t.Fatal(err)
	}
	// JSON is YAML, and a yaml.Node keeps the order of keys.
	var vector struct{ Fields yaml.Node }
	if err := yaml.Unmarshal(text, &vector); err != nil {
		t.Fatal(err)
	}
	if err := msgs.Unmarshal(payload, message); err != nil {
		t.Fatal(err)
	}
	// The public types promise ROS's field names too.
	named := msgs.New(message.TypeName()) != nil
	got, want := goLeaves(reflect.ValueOf(message).Elem(), "", named), jsonLeaves(&vector.Fields, "", named)
	if !slices.Equal(got, want) {
		t.Errorf("decoded\n%v\nwant\n%v", got, want)
	}
	if encoded := msgs.Marshal(message); !bytes.Equal(encoded, payload) {
		t.Errorf("encoded\n%x\nwant\n%x", encoded, payload)
	}
}

func fieldPath(parent, name string, named bool) string {
	if !named {
		return ""
	}
	return parent + "." + strings.ToLower(strings.ReplaceAll(name, "_", ""))
}

func goLeaves(value reflect.Value, path string, named bool) (leaves []string) {
	switch value.Kind() {
	case reflect.Struct:
		for field, fieldValue := range value.Fields() {
			leaves = append(leaves, goLeaves(fieldValue, fieldPath(path, field.Name, named), named)...)
		}
	case reflect.Slice, reflect.Array:
		leaves = append(leaves, fmt.Sprint(path, " count ", value.Len()))
		for i := range value.Len() {
			leaves = append(leaves, goLeaves(value.Index(i), path, named)...)
		}
	default:
		leaves = append(leaves, fmt.Sprint(path, "=", value))
	}
	return leaves
}

func jsonLeaves(node *yaml.Node, path string, named bool) (leaves []string) {
	switch {
	case node.Kind == yaml.MappingNode:
		for pair := range slices.Chunk(node.Content, 2) {
			leaves = append(leaves, jsonLeaves(pair[1], fieldPath(path, pair[0].Value, named), named)...)
		}
	case node.Kind == yaml.SequenceNode:
		leaves = append(leaves, fmt.Sprint(path, " count ", len(node.Content)))
		for _, item := range node.Content {
			leaves = append(leaves, jsonLeaves(item, path, named)...)
		}
	case node.Tag == "!!float":
		number, _ := strconv.ParseFloat(node.Value, 64)
		leaves = append(leaves, fmt.Sprint(path, "=", number))
	default:
		leaves = append(leaves, path+"="+node.Value)
	}
	return leaves
}
