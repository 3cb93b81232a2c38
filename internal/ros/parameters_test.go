package ros_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
)

// parameterRig is a node with parameters, and a peer that calls it.
type parameterRig struct {
	t          *testing.T
	node, peer rostest.Node
	width      float64
	passes     int
	robots     []string
	file       string
	applied    []float64
}

func newParameterRig(t *testing.T) *parameterRig {
	vendors := rostest.Vendors(t)
	r := &parameterRig{t: t, robots: []string{"a"}, file: "state"}
	r.node = rostest.NewNode(t, vendors[0], "planner", "-p", "width:=0.5")
	r.peer = rostest.NewNode(t, vendors[0], "peer")
	table := settings.Table{
		settings.Float("width", &r.width, "m", 0.1, 10, "of the tool"), settings.Int("passes", &r.passes, "", 0, 9, "at the end"),
		settings.Strings("robots", &r.robots, "names"), settings.String("file", &r.file, "kept").AtStartOnly(),
	}
	rostest.Must(t, r.node.LoadParameters(table))
	rostest.Must(t, r.node.ServeParameters(table, func() error {
		if r.passes == 7 {
			return errors.New("seven is unlucky")
		}
		r.applied = append(r.applied, r.width)
		return nil
	}))
	return r
}

func (r *parameterRig) call(service string, request, response msgs.Message) {
	r.t.Helper()
	rostest.Call(r.t, "/planner/"+service, request, response, r.peer, r.node)
}

func integer(name string, value int64) rosmsg.Parameter {
	return rosmsg.Parameter{Name: name, Value: rosmsg.ParameterValue{Type: rosmsg.ParameterInteger, Integer: value}}
}

func text(name, value string) rosmsg.Parameter {
	return rosmsg.Parameter{Name: name, Value: rosmsg.ParameterValue{Type: rosmsg.ParameterString, String: value}}
}

func TestParametersCanBeRead(t *testing.T) {
	r := newParameterRig(t)
	names := []string{"width", "unknown", "passes", "robots"}
	for _, c := range []struct {
		service       string
		request, want msgs.Message
	}{
		{"list_parameters", &rosmsg.ListParametersRequest{}, &rosmsg.ListParametersResponse{Names: []string{"file", "passes", "robots", "width"}}},
		{"list_parameters", &rosmsg.ListParametersRequest{Prefixes: []string{"file", "wid"}}, &rosmsg.ListParametersResponse{Names: []string{"file"}}},
		{"get_parameter_types", &rosmsg.GetParameterTypesRequest{Names: names}, &rosmsg.GetParameterTypesResponse{Types: []uint8{3, 0, 2, 9}}},
		{"get_parameters", &rosmsg.GetParametersRequest{Names: names}, &rosmsg.GetParametersResponse{
			Values: []rosmsg.ParameterValue{{Type: 3, Double: 0.5}, {}, {Type: 2}, {Type: 9, Strings: []string{"a"}}},
		}},
		{"get_parameters", &rosmsg.GetParametersRequest{Names: make([]string, 10_001)}, &rosmsg.GetParametersResponse{}},
		{"describe_parameters", &rosmsg.DescribeParametersRequest{Names: []string{"width", "passes", "file", "unknown"}}, &rosmsg.DescribeParametersResponse{
			Descriptors: []rosmsg.ParameterDescriptor{
				{Name: "width", Type: 3, Description: "of the tool", AdditionalConstraints: "from 0.1 to 10 m", FloatingPointRange: []rosmsg.FloatingPointRange{{From: 0.1, To: 10}}},
				{Name: "passes", Type: 2, Description: "at the end", AdditionalConstraints: "from 0 to 9", IntegerRange: []rosmsg.IntegerRange{{To: 9, Step: 1}}},
				{Name: "file", Type: 4, Description: "kept", ReadOnly: true},
				{Name: "unknown"},
			},
		}},
	} {
		got := reflect.New(reflect.TypeOf(c.want).Elem()).Interface().(msgs.Message)
		if r.call(c.service, c.request, got); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s gives\n%+v\nwant\n%+v", c.service, got, c.want)
		}
	}
}

func TestEachParameterIsSetOrRefusedWithAReason(t *testing.T) {
	r := newParameterRig(t)
	events := rostest.Collect[rosmsg.ParameterEvent](t, r.peer, "/parameter_events")
	cases := []struct {
		parameter rosmsg.Parameter
		reason    string
	}{
		{integer("width", 11), "from 0.1 to 10"},
		{text("width", "wide"), "width"},
		{integer("widht", 1), `"width"`},
		{rosmsg.Parameter{Name: "width"}, "cannot be deleted"},
		{integer("passes", 7), "unlucky"},
		{text("file", "other"), "restart"},
		{text("file", "state"), ""},
		{integer("width", 2), ""},
		{rosmsg.Parameter{Name: "robots", Value: rosmsg.ParameterValue{Type: rosmsg.ParameterBools}}, ""},
	}
	var request rosmsg.SetParametersRequest
	for _, c := range cases {
		request.Parameters = append(request.Parameters, c.parameter)
	}
	var response rosmsg.SetParametersResponse
	r.call("set_parameters", &request, &response)
	for i, c := range cases {
		if got := response.Results[i]; got.Successful != (c.reason == "") || !strings.Contains(got.Reason, c.reason) {
			t.Errorf("%+v gives %+v, want %q", c.parameter, got, c.reason)
		}
	}
	if r.passes != 0 || len(r.robots) != 0 || !slices.Equal(r.applied, []float64{2, 2}) {
		t.Errorf("passes %d, robots %q, applied with the widths %v", r.passes, r.robots, r.applied)
	}
	want := []rosmsg.Parameter{{Name: "width", Value: rosmsg.ParameterValue{Type: rosmsg.ParameterDouble, Double: 2}}}
	rostest.Await(t, "the change is announced", func() bool {
		return slices.ContainsFunc(*events, func(e *rosmsg.ParameterEvent) bool { return e.Node == "/planner" && reflect.DeepEqual(e.Changed, want) })
	}, r.peer)
}

func TestAnAtomicChangeIsWholeOrNothing(t *testing.T) {
	r := newParameterRig(t)
	for _, passes := range []int64{10, 7, 3} {
		var response rosmsg.SetParametersAtomicallyResponse
		r.call("set_parameters_atomically", &rosmsg.SetParametersAtomicallyRequest{Parameters: []rosmsg.Parameter{integer("width", 2), integer("passes", passes)}}, &response)
		if good := passes == 3; response.Result.Successful != good || (r.width == 2) != good || (r.passes != 0) != good {
			t.Errorf("passes %d gives %+v, leaving %v and %d", passes, response.Result, r.width, r.passes)
		}
	}
}
