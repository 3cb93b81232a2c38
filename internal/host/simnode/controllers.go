package simnode

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

// serveController lets a robot's parameters be read as from Nav2's two nodes.
func serveController(node *ros.Node, robot *sim.Robot) error {
	// A real server declares its plugins even if its file leaves them out.
	profile := nav2.Read(robot.Parameters, "", "")
	server := map[string]any{"controller_plugins": []string{profile.Controller}, profile.Controller + ".plugin": profile.Plugin}
	costmap := map[string]any{}
	for name, value := range robot.Parameters {
		if short, ok := strings.CutPrefix(name, nav2.CostmapPrefix); ok {
			costmap[short] = value
		} else {
			server[name] = value
		}
	}
	return errors.Join(serveValues(node, robot.Name+"/controller_server", server), serveValues(node, robot.Name+"/local_costmap/local_costmap", costmap))
}

// serveValues offers the services that read the parameters of the node with this name.
func serveValues(node *ros.Node, name string, values map[string]any) error {
	return errors.Join(
		ros.Serve(node, name+"/list_parameters", func(*rosmsg.ListParametersRequest) *rosmsg.ListParametersResponse {
			return &rosmsg.ListParametersResponse{Names: slices.Sorted(maps.Keys(values))}
		}),
		ros.Serve(node, name+"/get_parameter_types", func(request *rosmsg.GetParameterTypesRequest) *rosmsg.GetParameterTypesResponse {
			response := new(rosmsg.GetParameterTypesResponse)
			for _, asked := range request.Names {
				response.Types = append(response.Types, rosmsg.NewParameterValue(values[asked]).Type)
			}
			return response
		}),
		ros.Serve(node, name+"/get_parameters", func(request *rosmsg.GetParametersRequest) *rosmsg.GetParametersResponse {
			response := new(rosmsg.GetParametersResponse)
			for _, asked := range request.Names {
				response.Values = append(response.Values, rosmsg.NewParameterValue(values[asked]))
			}
			return response
		}),
	)
}
