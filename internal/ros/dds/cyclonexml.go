package dds

import (
	"fmt"
	"html"
	"os"
	"regexp"
	"strings"
)

// A map arrives as one burst, and what overflows the socket must be sent again.
// Fast DDS does not notice that an endpoint has left unless the news carries a key hash.
const cycloneTuning = `<SocketReceiveBufferSize max="8MiB"/><GenerateKeyhash>true</GenerateKeyhash>`

// cycloneXML is the configuration that Cyclone DDS gets: ours, then the user's CYCLONEDDS_URI, which wins.
func cycloneXML(config Config, userURI string) string {
	var general, discovery string
	peers := config.StaticPeers
	switch config.Range {
	case RangeLoopback:
		// Cyclone refuses an interface that is named twice. Fast DDS announces itself on loopback only by
		// multicast, which works there even though Linux does not flag it.
		if !namesLoopback(userURI) {
			general = `<Interfaces><NetworkInterface address="127.0.0.1" multicast="true"/></Interfaces><AllowMulticast>spdp</AllowMulticast>`
		}
		peers = []string{"127.0.0.1"}
	case RangeLocalhost:
		general = "<AllowMulticast>false</AllowMulticast>"
		peers = append([]string{"127.0.0.1"}, peers...)
	case RangeOff:
		general = "<AllowMulticast>false</AllowMulticast>"
		discovery = fmt.Sprintf("<ParticipantIndex>none</ParticipantIndex><Tag>ros_discovery_off_%d</Tag>", os.Getpid())
	}
	if config.Range != RangeSystemDefault && config.Range != RangeOff {
		discovery = "<ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>32</MaxAutoParticipantIndex>"
	}
	if len(peers) > 0 {
		discovery += "<Peers>"
		for _, peer := range peers {
			discovery += `<Peer address="` + html.EscapeString(peer) + `"/>`
		}
		discovery += "</Peers>"
	}
	xml := `<CycloneDDS><Domain Id="any"><General>` + general + `</General><Discovery>` + discovery +
		`</Discovery><Internal>` + cycloneTuning + `</Internal></Domain></CycloneDDS>`
	if userURI != "" {
		xml += "," + userURI
	}
	return xml
}

var (
	xmlComment        = regexp.MustCompile(`(?s)<!--.*?-->`)
	loopbackInterface = regexp.MustCompile(`(?i)<NetworkInterface(Address>\s*|\s[^>]*(address|name)\s*=\s*["'])(127\.0\.0\.1|lo)\b`)
)

// namesLoopback reports whether a CYCLONEDDS_URI, a list of XML texts and files, selects the loopback interface.
func namesLoopback(uri string) bool {
	text := uri
	for part := range strings.SplitSeq(uri, ",") {
		// What is not a readable file is XML, or an error for Cyclone to report.
		if content, err := os.ReadFile(strings.TrimPrefix(strings.TrimSpace(part), "file://")); err == nil {
			text += string(content)
		}
	}
	return loopbackInterface.MatchString(xmlComment.ReplaceAllString(text, ""))
}
