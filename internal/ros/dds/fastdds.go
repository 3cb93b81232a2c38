//go:build cgo && fastdds

package dds

// #cgo CXXFLAGS: -std=c++17
// #cgo !fastdds3 LDFLAGS: -lfastrtps -lfastcdr
// #cgo fastdds3 LDFLAGS: -lfastdds -lfastcdr
// #cgo fastdds3 CXXFLAGS: -DFLEETCOVER_FASTDDS3
// #include "shim.h"
import "C"

import (
	"context"
	"fmt"
	"net"
	"strings"
)

func init() {
	transports[FastDDS] = transport{C.GoString(C.fc_fastdds.version), func(config Config) (Participant, error) {
		var addresses []string
		for _, peer := range config.StaticPeers {
			found, err := net.DefaultResolver.LookupIP(context.Background(), "ip4", peer)
			if err != nil {
				return nil, fmt.Errorf("ROS_STATIC_PEERS names %q, which has no IPv4 address: correct or remove it (%w)", peer, err)
			}
			addresses = append(addresses, found[0].String())
		}
		return openShim(&C.fc_fastdds, config, strings.Join(addresses, " "), fastDDSSecurity(config.Keys))
	}}
}
