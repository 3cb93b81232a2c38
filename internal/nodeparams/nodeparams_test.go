package nodeparams

import (
	"reflect"
	"testing"

	"github.com/fleetcover/fleetcover/node"
)

func TestEverySettingIsAParameterWithADefaultInRange(t *testing.T) {
	settings := node.DefaultSettings()
	table := Table(&settings)
	for _, setting := range table {
		if err := setting.Set(setting.Get()); err != nil {
			t.Error(err)
		}
	}
	// Planner has its own table, and Zone and Terrain are not parameters.
	if fields := reflect.TypeOf(settings).NumField() - 3; len(table) != fields {
		t.Errorf("there are %d parameters for %d settings", len(table), fields)
	}
}
