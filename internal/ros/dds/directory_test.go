package dds

import "testing"

func TestDirectoryRemembersOnlyRecentDepartures(t *testing.T) {
	var d directory
	peer := Peer{Endpoint: Endpoint{Topic: "rt/a"}}
	key := func(i int) peerKey { return peerKey{byte(i), byte(i >> 8)} }
	const last = 3 * departedKept
	for i := range last + 1 {
		d.add(key(i), peer, true)
		d.remove(key(i))
		if i == 0 {
			d.add(key(0), peer, true)
		}
	}
	_, returned := d.lookUp(key(0))
	_, old := d.lookUp(key(1))
	_, recent := d.lookUp(key(last))
	if !returned || old || !recent || len(d.entries) != departedKept+1 || len(d.writers("rt/a")) != 1 {
		t.Errorf("returned %v, old %v, recent %v; %d entries, %d writers", returned, old, recent, len(d.entries), len(d.writers("rt/a")))
	}
}
