package replay

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/msgs"
)

// drive takes a robot from x = 1 along y = 1.05 at 1 m/s.
func drive(topic string, seconds int) (messages []recorded) {
	for tenths := range 10*seconds + 1 {
		messages = append(messages, recorded{float64(tenths) / 10, topic, stamped("map", 1+float64(tenths)/10, 1.05)})
	}
	return messages
}

func TestAuditAccountsForAllTheFloor(t *testing.T) {
	// The map comes last, and still the whole drive counts.
	_, result := replayed(t, Choices{}, append(drive("/a/pose", 4), recorded{4, "/map", grid("map", 6)})...)
	missed := 0.0
	for _, area := range result.Missed {
		missed += area.Area
	}
	if all := result.SweptArea / result.SweptFraction; math.Abs(result.SweptArea+missed-all) > 1e-6 || math.Abs(all-24) > 0.3 {
		t.Errorf("swept %v and missed %v of %v m², want them to add up to about 24", result.SweptArea, missed, all)
	}
	if driven := result.Robots[0].Driven; math.Abs(driven-4) > 1e-6 || result.SweptArea < 2 || result.SweptArea > 3.2 {
		t.Errorf("drove %v m and swept %v m², want 4 m with a 0.5 m tool", driven, result.SweptArea)
	}
}

func TestPlayStopsAtTheMomentAsked(t *testing.T) {
	messages := append(drive("/a/pose", 4), on("/map", grid("map", 6)), recorded{3, "/map", grid("map", 8)})
	_, result := replayed(t, Choices{Until: at(2)}, messages...)
	if driven := result.Robots[0].Driven; math.Abs(driven-2) > 1e-6 || result.Map.Width != 60 || !result.End.Equal(at(2)) {
		t.Errorf("drove %v m on a map %d wide until %v, want 2 m on the first map", driven, result.Map.Width, result.End)
	}
}

func TestPlayRepeatsItself(t *testing.T) {
	script, first := replayed(t, Choices{}, slices.Concat(drive("/a/pose", 4), []recorded{
		on("/map", grid("map", 6)), on("/b/pose", stamped("map", 3, 3)), {3, "/map", grid("map", 8)},
	})...)
	second, err := script.Play(t.Context(), quickSettings(), Hooks{})
	if check(t, err); !reflect.DeepEqual(first, second) || len(first.Replans) < 2 {
		t.Errorf("replans %+v, then %+v; want two or more, and equal results", first.Replans, second.Replans)
	}
}

func TestReplansAreTimedByTheBagUnderSimulatedTime(t *testing.T) {
	script, err := prepare(t, Choices{}, on("/clock", &msgs.Clock{Clock: msgs.Time{Sec: 5}}), on("/map", grid("map", 3)), on("/robot_poses", array(1)),
		recorded{7, "/map", grid("map", 6)})
	check(t, err)
	settings := quickSettings()
	settings.UseSimTime = script.HasClock
	result, err := script.Play(t.Context(), settings, Hooks{})
	if check(t, err); !script.HasClock || len(result.Replans) != 2 || !result.Replans[0].At.Equal(at(0)) || !result.Replans[1].At.Equal(at(7)) {
		t.Errorf("clock found %v, replans %+v; want them at 0 and 7 s", script.HasClock, result.Replans)
	}
}

func TestAGapOfDecadesTakesFewTicks(t *testing.T) {
	script, err := prepare(t, Choices{}, recorded{-1.6e9, "/map", grid("map", 3)}, on("/robot_poses", array(1)))
	check(t, err)
	published := 0
	_, err = script.Play(t.Context(), quickSettings(), Hooks{Record: func(time.Time, string, msgs.Message) { published++ }})
	if check(t, err); published > 2000 {
		t.Errorf("%d messages were published", published)
	}
}

// shortPose claims to be a PoseStamped and is not.
type shortPose struct{ X uint8 }

func (*shortPose) TypeName() string { return new(msgs.PoseStamped).TypeName() }

func TestPayloadsThatDoNotDecodeAreReportedOnce(t *testing.T) {
	script, err := prepare(t, Choices{}, on("/map", grid("map", 3)), on("/a/pose", stamped("map", 1, 1)),
		on("/a/pose", &shortPose{}), on("/a/pose", &shortPose{}), on("/b/pose", &shortPose{}))
	check(t, err)
	wantWarning(t, script, "no message on /b/pose decodes")
	reports := 0
	_, err = script.Play(t.Context(), quickSettings(), Hooks{Log: func(_ time.Time, _ uint8, text string) {
		reports += strings.Count(text, "on /a/pose that do not decode")
	}})
	if check(t, err); reports != 1 {
		t.Errorf("reported %d times, want once", reports)
	}
}

func TestNoPlanIsAnErrorWithItsCause(t *testing.T) {
	script, err := prepare(t, Choices{}, on("/map", grid("map", 3)), on("/robot_poses", array(50)))
	check(t, err)
	if _, err := script.Play(t.Context(), quickSettings(), Hooks{}); err == nil || !strings.Contains(err.Error(), `cannot plan: robot "robot1"`) {
		t.Errorf("error = %v, want the robot off the map named", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := script.Play(ctx, quickSettings(), Hooks{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want cancellation", err)
	}
}
