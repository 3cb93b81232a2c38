package action

import "testing"

func TestOnlyWhatAnObstacleCanCauseIsAnAbort(t *testing.T) {
	for _, c := range []struct {
		kind *Kind
		fault
		outcome Outcome
		detail  string
	}{
		{FollowPath, fault{}, Aborted, ""},
		{FollowPath, fault{103, ""}, Rejected, "the path is invalid (error 103)"},
		{FollowPath, fault{104, ""}, Aborted, "the controller ran out of patience (error 104)"},
		{FollowPath, fault{105, "stuck"}, Aborted, "stuck (error 105)"},
		{FollowPath, fault{107, ""}, Rejected, "the controller timed out (error 107)"},
		{FollowPath, fault{108, ""}, Rejected, "the goal timed out (error 108)"},
		{FollowPath, fault{1, ""}, Rejected, "the goal was rejected (error 1)"},
		{FollowPath, fault{150, "a plugin's own"}, Rejected, "a plugin's own (error 150)"},
		{FollowPath, fault{0xdead, ""}, Aborted, ""},
		{BackUp, fault{714, ""}, Aborted, "something is in the way (error 714)"},
		{BackUp, fault{713, ""}, Rejected, "the goal is invalid (error 713)"},
		{DriveOnHeading, fault{723, ""}, Aborted, "something is in the way (error 723)"},
		{DriveOnHeading, fault{724, ""}, Rejected, "the goal is invalid (error 724)"},
	} {
		if outcome, detail := c.kind.judge(c.fault); outcome != c.outcome || detail != c.detail {
			t.Errorf("%v gives %d, %q", c.fault, outcome, detail)
		}
	}
}
