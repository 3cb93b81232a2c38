package ros

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
)

const (
	eventsTopic = "/parameter_events"
	eventsDepth = 1000
	// maxNames bounds a reply, which is many times the size of a request for empty names.
	maxNames = 10_000
)

// parameterServer shows a table of settings as ROS parameters.
type parameterServer struct {
	node  *Node
	table settings.Table
	apply func() error
}

// ServeParameters offers the six parameter services for a table, and announces changes on /parameter_events.
// Once the table's variables hold new values, apply is called to act on them; its error undoes the change.
func (n *Node) ServeParameters(table settings.Table, apply func() error) error {
	p := &parameterServer{node: n, table: table, apply: apply}
	_, err := n.publisher(eventsTopic, &rosmsg.ParameterEvent{}, false, eventsDepth)
	err = errors.Join(err,
		Serve(n, "~/list_parameters", p.list),
		Serve(n, "~/get_parameters", p.get),
		Serve(n, "~/get_parameter_types", p.types),
		Serve(n, "~/describe_parameters", p.describe),
		Serve(n, "~/set_parameters", p.setEach),
		Serve(n, "~/set_parameters_atomically", p.setAll),
	)
	if err != nil {
		return err
	}
	return p.announce(rosmsg.ParameterEvent{New: p.current(table.Names())})
}

// list ignores the depth, since no setting has a dotted name.
func (p *parameterServer) list(request *rosmsg.ListParametersRequest) *rosmsg.ListParametersResponse {
	names := slices.DeleteFunc(p.table.Names(), func(name string) bool {
		return len(request.Prefixes) > 0 && !slices.Contains(request.Prefixes, name)
	})
	slices.Sort(names)
	return &rosmsg.ListParametersResponse{Names: names}
}

// bounded empties an outsize request. An empty reply is how ROS reports failure.
func bounded[T any](asked []T) []T {
	if len(asked) > maxNames {
		return nil
	}
	return asked
}

// current gives an unknown name the value "not set".
func (p *parameterServer) current(names []string) []rosmsg.Parameter {
	values := p.table.Values()
	parameters := make([]rosmsg.Parameter, len(names))
	for i, name := range names {
		parameters[i] = rosmsg.Parameter{Name: name, Value: rosmsg.NewParameterValue(values[name])}
	}
	return parameters
}

func (p *parameterServer) get(request *rosmsg.GetParametersRequest) *rosmsg.GetParametersResponse {
	response := &rosmsg.GetParametersResponse{}
	for _, parameter := range p.current(bounded(request.Names)) {
		response.Values = append(response.Values, parameter.Value)
	}
	return response
}

func (p *parameterServer) types(request *rosmsg.GetParameterTypesRequest) *rosmsg.GetParameterTypesResponse {
	response := &rosmsg.GetParameterTypesResponse{}
	for _, parameter := range p.current(bounded(request.Names)) {
		response.Types = append(response.Types, parameter.Value.Type)
	}
	return response
}

func (p *parameterServer) describe(request *rosmsg.DescribeParametersRequest) *rosmsg.DescribeParametersResponse {
	known := map[string]rosmsg.ParameterDescriptor{}
	for _, setting := range p.table {
		known[setting.Name] = descriptor(setting)
	}
	response := &rosmsg.DescribeParametersResponse{}
	for _, name := range bounded(request.Names) {
		described := known[name]
		described.Name = name
		response.Descriptors = append(response.Descriptors, described)
	}
	return response
}

func descriptor(setting settings.Setting) rosmsg.ParameterDescriptor {
	d := rosmsg.ParameterDescriptor{
		Type: uint8(setting.Type), Description: setting.Help, AdditionalConstraints: setting.Constraint(),
		ReadOnly: setting.ReadOnly, DynamicTyping: setting.TakesNumber,
	}
	switch limits := setting.Range; {
	case limits != nil && setting.Type == settings.TypeFloat:
		d.FloatingPointRange = []rosmsg.FloatingPointRange{{From: limits.Min, To: limits.Max}}
	case limits != nil && setting.Type == settings.TypeInt:
		d.IntegerRange = []rosmsg.IntegerRange{{From: int64(limits.Min), To: int64(limits.Max), Step: 1}}
	}
	return d
}

func (p *parameterServer) setEach(request *rosmsg.SetParametersRequest) *rosmsg.SetParametersResponse {
	response := &rosmsg.SetParametersResponse{}
	for _, parameter := range bounded(request.Parameters) {
		response.Results = append(response.Results, resultOf(p.set(parameter)))
	}
	return response
}

func (p *parameterServer) setAll(request *rosmsg.SetParametersAtomicallyRequest) *rosmsg.SetParametersAtomicallyResponse {
	return &rosmsg.SetParametersAtomicallyResponse{Result: resultOf(p.set(request.Parameters...))}
}

func resultOf(err error) rosmsg.SetParametersResult {
	if err != nil {
		return rosmsg.SetParametersResult{Reason: strings.ToValidUTF8(err.Error(), "?")}
	}
	return rosmsg.SetParametersResult{Successful: true}
}

// set changes all of the parameters or none. Giving one the value it has always succeeds, so a dump can be loaded.
func (p *parameterServer) set(parameters ...rosmsg.Parameter) (err error) {
	before, givenBefore := p.table.Values(), maps.Clone(p.node.given)
	defer func() {
		if err != nil {
			p.node.given = givenBefore
		}
	}()
	wanted := map[string]any{}
	for _, parameter := range parameters {
		if _, err := p.table.Lookup(parameter.Name); err != nil {
			return err
		}
		if wanted[parameter.Name] = fromParameterValue(parameter.Value); wanted[parameter.Name] == nil {
			return fmt.Errorf("%s cannot be deleted: give it a value", parameter.Name)
		}
		p.node.given[parameter.Name] = true
	}
	var changes, undo []settings.Change
	var names []string
	for _, name := range p.table.Names() {
		if value, ok := wanted[name]; ok && !reflect.DeepEqual(value, fromParameterValue(rosmsg.NewParameterValue(before[name]))) {
			changes = append(changes, settings.Change{Name: name, Value: value})
			undo = append(undo, settings.Change{Name: name, Value: before[name]})
			names = append(names, name)
		}
	}
	if len(changes) == 0 {
		return nil
	}
	if err := p.table.Update(changes...); err != nil {
		return err
	}
	if err := p.apply(); err != nil {
		return errors.Join(err, p.table.Update(undo...))
	}
	for _, setting := range p.table {
		if slices.Contains(names, setting.Name) {
			p.node.Logf(Info, "parameter %s is now %s", setting.Name, setting)
		}
	}
	if err := p.announce(rosmsg.ParameterEvent{Changed: p.current(names)}); err != nil {
		p.node.Logf(Warn, "%v", err)
	}
	return nil
}

func (p *parameterServer) announce(event rosmsg.ParameterEvent) error {
	event.Stamp, event.Node = msgs.NewTime(time.Now()), p.node.Name()
	return p.node.Publish(eventsTopic, &event, false)
}

// fromParameterValue gives every array as an []any: `ros2 param set` sends an empty list as one of bools.
func fromParameterValue(value rosmsg.ParameterValue) any {
	switch value.Type {
	case rosmsg.ParameterBool:
		return value.Bool
	case rosmsg.ParameterInteger:
		return value.Integer
	case rosmsg.ParameterDouble:
		return value.Double
	case rosmsg.ParameterString:
		return value.String
	case rosmsg.ParameterBytes:
		return anyList(value.Bytes)
	case rosmsg.ParameterBools:
		return anyList(value.Bools)
	case rosmsg.ParameterIntegers:
		return anyList(value.Integers)
	case rosmsg.ParameterDoubles:
		return anyList(value.Doubles)
	case rosmsg.ParameterStrings:
		return anyList(value.Strings)
	}
	return nil
}

func anyList[T any](items []T) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = item
	}
	return list
}
