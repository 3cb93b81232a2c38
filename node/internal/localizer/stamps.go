package localizer

import (
	"fmt"
	"time"

	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/planner"
)

const (
	// stallTime is how far one transform may fall behind the pose while Nav2 steers by it.
	stallTime = 2 * time.Second
	// A robot's stamps may be maxSkew from our time, and further for skewGrace, as when messages have queued.
	maxSkew, skewGrace = 5 * time.Second, 2 * time.Second
)

// distrust says what is wrong with the stamps of a robot's pending pose, as something to wait for, or is empty.
func (l *Localizer) distrust(r *fleet.Robot, pose planner.Pose) string {
	s, given := l.sources[r], &l.env.Settings
	links := s.tree.Stamps(l.world.Frame, tf.Frame(s.pending.header.FrameID))
	stamp := s.pending.header.Stamp.Time()
	if given.PoseSource == settings.SourceTF && len(links) > 0 {
		stamp = links[0].Time
	} else if s.pending.header.Stamp == (msgs.Time{}) {
		return ""
	}
	patience := given.SilenceTimeout
	if given.FollowPath {
		patience = stallTime
	}
	for _, link := range links {
		if patience > 0 && stamp.Sub(link.Time) > patience {
			return fmt.Sprintf("the transform from %.60q to %.60q, which has stalled, to place %s", link.Parent, link.Child, r.Name)
		}
	}

	// A recording, or a user who only wants a plan, may stamp as they like. AMCL's last word on a robot at rest is old.
	skew := l.env.Stamp().Sub(stamp)
	resting := given.PoseSource == settings.SourceAMCL && skew > 0 && (r.State == state.Unlocated || pose == r.Pose)
	skewed := given.FollowPath && !l.env.LacksSimTime() && !resting && skew.Abs() > maxSkew
	if !s.skewed.Lasted(skewed, l.env.Steady(), skewGrace) && (!skewed || r.Underway) {
		return ""
	}
	if skew.Abs() > 365*24*time.Hour {
		return fmt.Sprintf("the clock of %s to agree with the node's: only one is on simulated time; set use_sim_time alike", r.Name)
	}
	return fmt.Sprintf("the clock of %s to agree with the node's: they are over %v apart; synchronise them", r.Name, maxSkew)
}
