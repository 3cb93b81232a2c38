// Package rosmsg holds the messages that make a process a ROS node: graph entries, logs, services,
// parameters and actions. They follow the conventions of package msgs, which encodes them.
package rosmsg

import "github.com/fleetcover/fleetcover/msgs"

// GID is an entity's name in the graph: 24 bytes up to Humble, 16 from Iron on.
type GID interface{ [24]uint8 | [16]uint8 }

// ParticipantEntitiesInfo tells the graph which nodes and endpoints a participant holds.
type ParticipantEntitiesInfo[G GID] struct {
	GID   G
	Nodes []NodeEntitiesInfo[G]
}

// NodeEntitiesInfo is one node's part of a ParticipantEntitiesInfo.
type NodeEntitiesInfo[G GID] struct {
	Namespace, Name  string
	Readers, Writers []G
}

// Log is a line of /rosout.
type Log struct {
	Stamp                     msgs.Time
	Level                     uint8
	Name, Msg, File, Function string
	Line                      uint32
}

// TriggerRequest calls a service that takes no arguments.
type TriggerRequest struct{}

// TriggerResponse answers a TriggerRequest.
type TriggerResponse struct {
	Success bool
	Message string
}

func (*ParticipantEntitiesInfo[G]) TypeName() string {
	return "rmw_dds_common/msg/ParticipantEntitiesInfo"
}

func (*Log) TypeName() string { return "rcl_interfaces/msg/Log" }

func (*TriggerRequest) TypeName() string { return "std_srvs/srv/Trigger_Request" }

func (*TriggerResponse) TypeName() string { return "std_srvs/srv/Trigger_Response" }
