package settings_test

import (
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/node"
)

func TestEverySettingIsAParameterWithADefaultInRange(t *testing.T) {
	defaults := node.DefaultSettings()
	table := settings.Node((*settings.Mission)(&defaults))
	for _, setting := range table {
		if err := setting.Set(setting.Get()); err != nil {
			t.Error(err)
		}
	}
	// Planner has its own table, and the polygons, Rooms and Terrain are not parameters.
	if fields := reflect.TypeOf(defaults).NumField() - 6; len(table) != fields {
		t.Errorf("there are %d parameters for %d settings", len(table), fields)
	}
}
