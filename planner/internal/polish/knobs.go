package polish

import (
	"encoding/json"
	"os"
)

var K = struct {
	Strings, Reach, Wander, Grow, Tries, Trans, Quiet int
	Noise, Two, Slack, GraftNoise, Hot, Cold, P0, P1, X, Y float64
}{Strings: 3, Reach: 4, Wander: 3, Grow: 2, Tries: 16, Trans: 20, Quiet: 1, Noise: 0.1, Two: 0.5, Slack: 32768, GraftNoise: 1, Hot: 0.5, Cold: 0.1, P0: 6, P1: 60, X: 8, Y: 100}

func init() {
	if s := os.Getenv("K"); s != "" {
		if err := json.Unmarshal([]byte(s), &K); err != nil {
			panic(err)
		}
	}
}
