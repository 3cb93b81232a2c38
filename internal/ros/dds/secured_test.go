package dds

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/testkit/keystore"
)

func eachVendor(t *testing.T, test func(*testing.T, Vendor, *keystore.Keystore)) {
	needTransport(t)
	for _, vendor := range Vendors() {
		t.Run(string(vendor), func(t *testing.T) { test(t, vendor, keystore.New(t)) })
	}
}

func TestSecuredConformance(t *testing.T) {
	eachVendor(t, func(t *testing.T, vendor Vendor, store *keystore.Keystore) {
		config := Config{Vendor: vendor, Keys: store.Keys(keystore.Robot1)}
		sender, receiver := open(t, config), open(t, config)
		for name, check := range conformance {
			t.Run(name, func(t *testing.T) { check(t, sender, receiver) })
		}
	})
}

func TestADenialNamesTheTopicAndTheCure(t *testing.T) {
	eachVendor(t, func(t *testing.T, vendor Vendor, store *keystore.Keystore) {
		robot := open(t, Config{Vendor: vendor, Keys: store.Keys(keystore.Robot1)})
		siteMap, log := Endpoint{Topic: "rt/map", Type: "test::Bytes"}, Endpoint{Topic: "rt/rosout", Type: "test::Bytes"}
		for range 2 {
			_, writing := robot.NewWriter(siteMap)
			_, reading := robot.NewReader(log, func(Sample) {})
			for want, err := range map[string]error{"cannot publish rt/map": writing, "cannot subscribe to rt/rosout": reading} {
				if text := fmt.Sprint(err); !strings.Contains(text, want) || !strings.Contains(text, "allow that in the policy") {
					t.Errorf("got %q, want %q and the cure", text, want)
				}
			}
			newReader(t, robot, siteMap)
			newWriter(t, robot, log)
		}
	})
}

func TestBadKeysStopTheParticipant(t *testing.T) {
	eachVendor(t, func(t *testing.T, vendor Vendor, _ *keystore.Keystore) {
		for name, spoil := range map[string]func(store *keystore.Keystore, keys string) error{
			"another's permissions": func(store *keystore.Keystore, keys string) error {
				return os.Rename(filepath.Join(store.Keys(keystore.Operator), "permissions.p7s"), filepath.Join(keys, "permissions.p7s"))
			},
			"an empty key": func(_ *keystore.Keystore, keys string) error { return os.Truncate(filepath.Join(keys, "key.pem"), 0) },
			"a revoked certificate": func(store *keystore.Keystore, _ string) error {
				store.Revoke(keystore.Planner, keystore.Planner)
				return nil
			},
		} {
			t.Run(name, func(t *testing.T) {
				store := keystore.New(t)
				config := Config{Vendor: vendor, Keys: store.Keys(keystore.Planner)}
				store.Revoke(keystore.Planner, keystore.Site)
				open(t, config).Close()
				if err := spoil(store, config.Keys); err != nil {
					t.Fatal(err)
				}
				p, err := Open(config)
				if err == nil {
					p.Close()
				}
				if !strings.Contains(fmt.Sprint(err), "make a new keystore") {
					t.Errorf("got %v", err)
				}
			})
		}
	})
}
