package ros

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// ParameterClient reads another node's parameters.
type ParameterClient struct {
	list, types, get *Client
}

// HasParameters reports whether the node with this full name serves its parameters.
func (o Offers) HasParameters(node string) bool { return o.Services[node+"/get_parameters"] }

// NewParameterClient prepares to read the parameters of a node.
func (n *Node) NewParameterClient(node string) (c *ParameterClient, err error) {
	c = &ParameterClient{}
	c.list, err = n.NewClient(node+"/list_parameters", &rosmsg.ListParametersRequest{}, &rosmsg.ListParametersResponse{})
	if err == nil {
		c.types, err = n.NewClient(node+"/get_parameter_types", &rosmsg.GetParameterTypesRequest{}, &rosmsg.GetParameterTypesResponse{})
	}
	if err == nil {
		c.get, err = n.NewClient(node+"/get_parameters", &rosmsg.GetParametersRequest{}, &rosmsg.GetParametersResponse{})
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Close removes the client from the graph. No callback follows.
func (c *ParameterClient) Close() {
	for _, client := range []*Client{c.list, c.types, c.get} {
		if client != nil {
			client.Close()
		}
	}
}

// Read asks for every parameter that is a bool, an int64, a float64, a string or a []string, unless the node is not ready.
// It calls receive only if the whole answer comes, so call it again after a while.
func (c *ParameterClient) Read(receive func(map[string]any)) (asked bool) {
	if !AllReady(c.list, c.types, c.get) {
		return false
	}
	ask(c.list, &rosmsg.ListParametersRequest{}, func(listed *rosmsg.ListParametersResponse) {
		// rclcpp answers with no values at all if one of the names is declared but unset.
		ask(c.types, &rosmsg.GetParameterTypesRequest{Names: listed.Names}, func(typed *rosmsg.GetParameterTypesResponse) {
			if len(typed.Types) == len(listed.Names) {
				c.readValues(listed.Names, typed.Types, receive)
			}
		})
	})
	return true
}

var readTypes = []uint8{rosmsg.ParameterBool, rosmsg.ParameterInteger, rosmsg.ParameterDouble, rosmsg.ParameterString, rosmsg.ParameterStrings}

func (c *ParameterClient) readValues(allNames []string, allTypes []uint8, receive func(map[string]any)) {
	var names []string
	var types []uint8
	for i, name := range allNames {
		if slices.Contains(readTypes, allTypes[i]) {
			names, types = append(names, name), append(types, allTypes[i])
		}
	}
	ask(c.get, &rosmsg.GetParametersRequest{Names: names}, func(got *rosmsg.GetParametersResponse) {
		// An anonymous reply may be another client's.
		if !slices.EqualFunc(got.Values, types, func(value rosmsg.ParameterValue, wanted uint8) bool { return value.Type == wanted }) {
			return
		}
		values := make(map[string]any, len(names))
		for i, value := range got.Values {
			if values[names[i]] = fromParameterValue(value); value.Type == rosmsg.ParameterStrings {
				values[names[i]] = value.Strings
			}
		}
		receive(values)
	})
}

// ask treats a call that fails like one that is not answered.
func ask[T any, M interface {
	*T
	msgs.Message
}](client *Client, request msgs.Message, receive func(M)) {
	_ = client.Call(request, func(reply Reply) {
		if response := M(new(T)); reply.Decode(response) == nil {
			receive(response)
		}
	})
}

// AllReady asks every client, so that their waits for a new server overlap.
func AllReady(clients ...*Client) bool {
	ready := true
	for _, client := range clients {
		ready = client.Ready() && ready
	}
	return ready
}
