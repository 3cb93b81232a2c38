package msgs_test

import (
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestTimeConvertsBothWays(t *testing.T) {
	moment := time.Unix(1_700_000_000, 5)
	if stamp := msgs.NewTime(moment); stamp != (msgs.Time{Sec: 1_700_000_000, Nanosec: 5}) || !stamp.Time().Equal(moment) {
		t.Errorf("got %+v", stamp)
	}
	if stamp := msgs.NewTime(time.Time{}); stamp != (msgs.Time{}) {
		t.Errorf("the zero time gives %+v", stamp)
	}
}
