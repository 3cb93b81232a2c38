package localizer

import (
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestPosesWithBadStampsAreNamedAndNotBelieved(t *testing.T) {
	for name, c := range map[string]struct {
		followPath bool
		// The robot's clock is ahead by skew, and its localiser stops after so many tenths of a second.
		skew     time.Duration
		stallsAt int
		want     string
		lastX    float64
	}{
		"all is well":            {true, time.Second, 100, "", 5},
		"a stalled localiser":    {true, 0, 10, `from "map" to "odom", which has stalled`, 2},
		"clocks apart":           {true, -time.Minute, 100, "synchronise them", 0},
		"simulated time":         {true, 20 * 365 * 24 * time.Hour, 100, "use_sim_time", 0},
		"a recording of its own": {false, -time.Minute, 100, "", 5},
	} {
		l, r := newLocalizer(t, settings.SourceTF, "a")
		l.env.Settings.FollowPath = c.followPath
		for tenth := 1; tenth <= 100; tenth++ {
			l.env.SetHostTime(l.env.Stamp().Add(100 * time.Millisecond))
			odom, body := frameAt("odom", 0), frameAt("base_link", 0.05*float64(tenth))
			odom.Transforms[0].Header.Stamp = msgs.NewTime(l.env.Stamp().Add(c.skew + time.Second))
			body.Transforms[0].Header = msgs.Header{Stamp: msgs.NewTime(l.env.Stamp().Add(c.skew)), FrameID: "odom"}
			if tenth <= c.stallsAt {
				must(t, l.ReceiveTF(r, odom, false))
			}
			must(t, l.ReceiveTF(r, body, false))
			l.Tick()
		}
		if lacks := l.Lacks(r); !strings.Contains(lacks, c.want) || (lacks == "") != (c.want == "") || r.Pose.X != c.lastX {
			t.Errorf("%s: the robot is at %g, and waits for %q", name, r.Pose.X, lacks)
		}
	}
}
