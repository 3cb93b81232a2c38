package dds

import (
	"strings"
	"testing"
)

func TestOpenPicksAVendorOrSaysWhatIsMissing(t *testing.T) {
	built := transports
	defer func() { transports = built }()
	for _, c := range []struct {
		built         []Vendor
		asked, opened Vendor
		problem       string
	}{
		{built: []Vendor{Cyclone, FastDDS}, opened: FastDDS},
		{built: []Vendor{Cyclone, FastDDS}, asked: Cyclone, opened: Cyclone},
		{built: []Vendor{Cyclone}, opened: Cyclone},
		{built: []Vendor{Cyclone}, asked: FastDDS, problem: "install libfastrtps-dev"},
		{problem: "make build"},
	} {
		var opened Vendor
		transports = map[Vendor]transport{}
		for _, vendor := range c.built {
			transports[vendor] = transport{open: func(Config) (Participant, error) {
				opened = vendor
				return nil, nil
			}}
		}
		_, err := Open(Config{Vendor: c.asked})
		if opened != c.opened || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%+v: opened %q, %v", c, opened, err)
		}
	}
}
