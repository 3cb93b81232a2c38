package compat

import (
	"reflect"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// `make api` catches these two as well, but they look like harmless additions, so a plain `go test` does too.

func TestOptionsStayComparable(t *testing.T) {
	if !reflect.TypeFor[planner.Options]().Comparable() {
		t.Error("planner.Options no longer works with ==; put slices, maps and functions in planner.Request")
	}
}

func TestHostGainsNoMethod(t *testing.T) {
	for method := range reflect.TypeFor[node.Host]().Methods() {
		if !slices.Contains([]string{"Publish", "Log", "FollowPath", "CancelGoal", "Run"}, method.Name) {
			t.Errorf("existing hosts lack %s; offer it as an optional interface", method.Name)
		}
	}
}
