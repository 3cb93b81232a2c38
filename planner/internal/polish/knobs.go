package polish

import (
	"encoding/json"
	"os"
)

var K = struct {
	Strings, Reach, Wander, Grow, Tries, Trans, Quiet, Rounds int
	Noise, Two, Slack, GraftNoise, Hot, Cold, P0, P1, X, Y    float64
}{Strings: 3, Reach: 6, Wander: 5, Grow: 2, Tries: 16, Trans: 30, Quiet: 1, Rounds: 3, Noise: 0.1, Two: 0.5, Slack: 32768, GraftNoise: 1, Hot: 0.7, Cold: 0.1, P0: 8, P1: 100, X: 8, Y: 60}

func init() {
	if s := os.Getenv("K"); s != "" {
		if err := json.Unmarshal([]byte(s), &K); err != nil {
			panic(err)
		}
	}
}
