package schedule

import "testing"

// SolveAndCheck fails the test unless a problem gets a sound schedule. It gives the work that took,
// and the finishing time over the ideal one.
func SolveAndCheck(t *testing.T, p *Problem) (work int, delay float64) {
	t.Helper()
	a := newAttempts(p)
	tracks, err := a.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return a.work, checkTracks(t, p, tracks) / p.idealFinish(a.routes)
}
