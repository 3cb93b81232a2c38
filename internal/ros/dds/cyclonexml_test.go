package dds

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestCycloneXMLKeepsAPeerAsText(t *testing.T) {
	const odd = `a"/><Peer address="b`
	var parsed struct {
		Peers []struct {
			Address string `xml:"address,attr"`
		} `xml:"Domain>Discovery>Peers>Peer"`
	}
	if err := xml.Unmarshal([]byte(cycloneXML(Config{Range: RangeSubnet, StaticPeers: []string{odd}}, "")), &parsed); err != nil {
		t.Fatal(err)
	}
	if len(parsed.Peers) != 1 || parsed.Peers[0].Address != odd {
		t.Errorf("the peers are %q", parsed.Peers)
	}
}

func TestCycloneXMLNamesLoopbackOnce(t *testing.T) {
	file := filepath.Join(t.TempDir(), "site.xml")
	if err := os.WriteFile(file, []byte(`<NetworkInterface priority="default" name='lo'/>`), 0o600); err != nil {
		t.Fatal(err)
	}
	for uri, wantOurs := range map[string]bool{
		"":               true,
		"file://" + file: false,

		`<NetworkInterface address="127.0.0.1"/>`:          false,
		`<!-- <NetworkInterface address="127.0.0.1"/> -->`: true,
		`<Peer address="127.0.0.1"/>`:                      true,
		`<NetworkInterface name="local0"/>`:                true,
	} {
		ours, found := strings.CutSuffix(cycloneXML(Config{Range: RangeLoopback}, uri), uri)
		if !found || strings.Contains(ours, "<NetworkInterface") != wantOurs {
			t.Errorf("with %q, ours is %s", uri, ours)
		}
	}
}

// The tests' own CYCLONEDDS_URI names the loopback interface, as ROS_LOCALHOST_ONLY does.
func TestCycloneStartsWhenLoopbackIsAskedForTwice(t *testing.T) {
	if !slices.Contains(Vendors(), Cyclone) {
		t.Skip("built without Cyclone DDS")
	}
	open(t, Config{Vendor: Cyclone, Range: RangeLoopback})
}
