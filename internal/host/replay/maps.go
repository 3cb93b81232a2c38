package replay

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
)

// Grids that are not maps of the floor, by topic name.
var (
	ownOutput = regexp.MustCompile(`/(assignment|covered)$`)
	keepout   = regexp.MustCompile(`(?i)keep_?out[^/]*$`)
	otherMask = regexp.MustCompile(`(?i)mask[^/]*$`)
)

// mapRank orders the topics that may be the map, the likeliest first.
type mapRank int

const (
	rankPlainMap mapRank = iota
	rankNamespacedMap
	rankOtherMap
	rankOtherGrid
	rankCostmap
	rankRawCostmap
	rankLocalCostmap
	rankRawLocalCostmap
)

func rankOf(t *topic) mapRank {
	_, isRaw := t.first.(*costmap)
	switch name := strings.ToLower(t.name); {
	case isRaw && strings.Contains(name, "local_costmap"):
		return rankRawLocalCostmap
	case isRaw:
		return rankRawCostmap
	case strings.Contains(name, "local_costmap"):
		return rankLocalCostmap
	case strings.Contains(name, "costmap"):
		return rankCostmap
	case name == "/map":
		return rankPlainMap
	case path.Base(name) == "map":
		return rankNamespacedMap
	case strings.Contains(path.Base(name), "map"):
		return rankOtherMap
	}
	return rankOtherGrid
}

// selectMap chooses the map, its frame, its updates and the keepout mask.
func (s *Script) selectMap(found *contents, choices Choices) error {
	grids := filter(found.topics, func(t *topic) bool { return asGrid(t.first) != nil })
	s.mapFrame = tf.Frame(choices.MapFrame)
	recordedFrame := ""
	if choices.Map != nil {
		if s.mapFrame == "" {
			s.mapFrame = s.frameForMapFile(found, choices)
		}
		s.notef("map: from --map, in frame %s", s.mapFrame)
		s.openWithGrid("map", choices.Map)
	} else {
		source, err := chooseMap(grids, choices.MapTopic)
		if err != nil {
			return err
		}
		recordedFrame = frameOf(source)
		s.useMap(found, source)
		grids = filter(grids, func(t *topic) bool { return t != source })
	}

	masks := filter(grids, func(t *topic) bool { return keepout.MatchString(t.name) })
	if choices.Keepout != nil {
		s.openWithGrid("keepout_filter_mask", choices.Keepout)
	} else if len(masks) > 0 {
		s.notef("keepout: %s", masks[0])
		if !allEqual(masks) {
			s.warnf("the keepout masks %s differ; using the first, so give --keepout for another", names(masks))
		}
		s.routeGrid(masks[0], "keepout_filter_mask", cmp.Or(recordedFrame, frameOf(masks[0])))
	}
	return nil
}

func frameOf(grid *topic) string { return cmp.Or(tf.Frame(asGrid(grid.first).Header.FrameID), "map") }

func chooseMap(grids []*topic, named string) (*topic, error) {
	if named != "" {
		return namedTopic("--map-topic", named, "an OccupancyGrid or Costmap", grids)
	}
	maps := filter(grids, func(t *topic) bool { return !keepout.MatchString(t.name) && !otherMask.MatchString(t.name) })
	if len(maps) == 0 {
		return nil, choiceErrorf("the bag has no map (nav_msgs/OccupancyGrid or nav2_msgs/Costmap); give one with --map")
	}
	best := rankOf(slices.MinFunc(maps, func(a, b *topic) int { return cmp.Compare(rankOf(a), rankOf(b)) }))
	maps = filter(maps, func(t *topic) bool { return rankOf(t) == best })
	// A fleet often has one map server a robot, all serving the same file.
	if !allEqual(maps) {
		return nil, choiceErrorf("the bag has several maps (%s); choose one with --map-topic", names(maps))
	}
	return maps[0], nil
}

func allEqual(grids []*topic) bool {
	a := asGrid(grids[0].first)
	return !slices.ContainsFunc(grids[1:], func(t *topic) bool {
		b := asGrid(t.first)
		return a.Info.Width != b.Info.Width || a.Info.Resolution != b.Info.Resolution || a.Info.Origin != b.Info.Origin ||
			!slices.Equal(a.Data, b.Data)
	})
}

func (s *Script) useMap(found *contents, source *topic) {
	s.mapFrame = cmp.Or(s.mapFrame, frameOf(source))
	s.notef("map: %s, in frame %s", source, s.mapFrame)
	s.Inflated = allowsForBody(source)
	if rankOf(source) >= rankLocalCostmap {
		s.warnf("%s shows only a robot's surroundings; give the whole floor with --map", source.name)
	}
	s.routeGrid(source, "map", frameOf(source))
	// Poses count only once there is a map, and a recorder may get a latched one late.
	s.broughtForward = source.source
	s.routes[source.source][0](source.first, func(topic string, message msgs.Message) {
		s.opening = append(s.opening, input{topic, message})
	})
	for _, t := range found.topics {
		if t.name == source.name+"_updates" && asUpdate(t.first) != nil {
			s.notef("map updates: %s", t)
			s.addRoute(t, func(message msgs.Message, send func(string, msgs.Message)) { send("map_updates", asUpdate(message)) })
		}
	}
}

// allowsForBody goes by what a topic's first grid holds, and by its name only where that leaves a doubt.
func allowsForBody(source *topic) bool {
	grid, err := gridmsg.ToGrid(asGrid(source.first))
	if err != nil {
		return rankOf(source) >= rankCostmap
	}
	reading := floor.Read(gridmsg.Raster(grid), floor.Legend{Inflated: true})
	return reading.Kind == floor.Costmap || reading.Padded && rankOf(source) >= rankCostmap
}

// routeGrid passes on a topic's grids, and moves those in a frame to the map's.
func (s *Script) routeGrid(from *topic, to, frame string) {
	s.addRoute(from, func(message msgs.Message, send func(string, msgs.Message)) {
		grid := *asGrid(message)
		if cmp.Or(tf.Frame(grid.Header.FrameID), "map") == frame {
			grid.Header.FrameID = s.mapFrame
		}
		send(to, &grid)
	})
}

// frameForMapFile finds a frame for a map that names none: map if the bag knows that, or else the one frame
// that all poses lead to.
func (s *Script) frameForMapFile(found *contents, choices Choices) string {
	const usual = "map"
	streams, _ := found.poseStreams(choices)
	var roots []string
	for _, stream := range streams {
		line := stream.tree.chainToRoot(stream.frame())
		if slices.Contains(line, usual) || stream.tree.knows(usual) {
			return usual
		}
		if len(line) > 0 && !slices.Contains(roots, line[len(line)-1]) {
			roots = append(roots, line[len(line)-1])
		}
	}
	if len(roots) != 1 {
		return usual
	}
	s.warnf("the bag has no frame named map, so --map is taken to lie in %s, where the poses lead; name another with --map-frame", roots[0])
	return roots[0]
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}
