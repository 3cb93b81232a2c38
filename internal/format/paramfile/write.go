package paramfile

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/fleetcover/fleetcover/internal/settings"
)

// Text is a parameter file that gives any node the values of some settings, each under its help.
// Empty lists are left out, as ROS cannot read them.
func Text(table settings.Table) []byte {
	text := []byte("/**:\n  " + Key + ":\n")
	for _, setting := range table {
		if value := spell(setting.Get()); value != "[]" {
			text = fmt.Appendf(text, "    # %s\n    %s: %s\n", setting.Help, setting.Name, value)
		}
	}
	return text
}

// spell keeps a value's type, which ROS takes from the way that it is written.
func spell(value any) string {
	switch value := value.(type) {
	case float64:
		text := strconv.FormatFloat(value, 'f', -1, 64)
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		return text
	case string:
		quoted, _ := json.Marshal(value) // text always can be
		return string(quoted)
	case []float64:
		return spellList(value)
	case []string:
		return spellList(value)
	}
	return fmt.Sprint(value)
}

func spellList[T any](values []T) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = spell(value)
	}
	return "[" + strings.Join(words, ", ") + "]"
}
