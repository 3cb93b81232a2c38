package replay

import "github.com/fleetcover/fleetcover/msgs"

// costmap is nav2_msgs/Costmap, with its metadata's fields in line.
type costmap struct {
	Header                  msgs.Header
	MapLoadTime, UpdateTime msgs.Time
	Layer                   string
	Resolution              float32
	SizeX, SizeY            uint32
	Origin                  msgs.Pose
	Data                    []uint8
}

// costmapUpdate is nav2_msgs/CostmapUpdate.
type costmapUpdate struct {
	Header       msgs.Header
	X, Y         int32
	SizeX, SizeY uint32
	Data         []uint8
}

func (*costmap) TypeName() string       { return "nav2_msgs/msg/Costmap" }
func (*costmapUpdate) TypeName() string { return "nav2_msgs/msg/CostmapUpdate" }

// asGrid gives a map of either type as an OccupancyGrid, or nil for any other message.
func asGrid(message msgs.Message) *msgs.OccupancyGrid {
	if c, ok := message.(*costmap); ok {
		return &msgs.OccupancyGrid{Header: c.Header, Data: occupancies(c.Data), Info: msgs.MapMetaData{
			MapLoadTime: c.MapLoadTime, Resolution: c.Resolution, Width: c.SizeX, Height: c.SizeY, Origin: c.Origin,
		}}
	}
	grid, _ := message.(*msgs.OccupancyGrid)
	return grid
}

// asUpdate is asGrid for patches.
func asUpdate(message msgs.Message) *msgs.OccupancyGridUpdate {
	if c, ok := message.(*costmapUpdate); ok {
		return &msgs.OccupancyGridUpdate{Header: c.Header, X: c.X, Y: c.Y, Width: c.SizeX, Height: c.SizeY, Data: occupancies(c.Data)}
	}
	update, _ := message.(*msgs.OccupancyGridUpdate)
	return update
}

// occupancies scales costs as Nav2 does for its costmap topic.
func occupancies(costs []uint8) []int8 {
	const free, inscribed, lethal, unknown = 0, 253, 254, 255
	values := make([]int8, len(costs))
	for i, cost := range costs {
		switch cost {
		case free:
		case inscribed:
			values[i] = 99
		case lethal:
			values[i] = 100
		case unknown:
			values[i] = -1
		default:
			values[i] = int8(1 + 97*(int(cost)-1)/251)
		}
	}
	return values
}
