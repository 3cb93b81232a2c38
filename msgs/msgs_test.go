package msgs_test

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestNewFindsTypesByROSName(t *testing.T) {
	if _, ok := msgs.New("nav_msgs/msg/OccupancyGrid").(*msgs.OccupancyGrid); !ok {
		t.Error("nav_msgs/msg/OccupancyGrid is not found")
	}
	if found := msgs.New("sensor_msgs/msg/Image"); found != nil {
		t.Errorf("an unknown type gives %T", found)
	}
}

var (
	borrowedTypes = map[string]string{
		"Header": "std_msgs/Header", "Pose": "geometry_msgs/Pose", "Point": "geometry_msgs/Point", "Polygon": "geometry_msgs/Polygon",
	}
	wordStart = regexp.MustCompile(`([a-z])([A-Z])`)
)

func TestDefinitionsMatchTheGoTypes(t *testing.T) {
	fromGo := map[string][]string{}
	define(reflect.TypeFor[msgs.Plan](), fromGo)

	files, _ := filepath.Glob("msg/*.msg")
	if len(files) != len(fromGo) {
		t.Errorf("the definitions are %v, but Plan uses %d types of ours", files, len(fromGo))
	}
	for name, want := range fromGo {
		text, err := os.ReadFile("msg/" + name + ".msg")
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for line := range strings.Lines(string(text)) {
			if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) != "" {
				got = append(got, strings.Join(strings.Fields(line), " "))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s.msg has\n%q\nbut the Go type has\n%q", name, got, want)
		}
	}
}

// define returns a type's name in a .msg file, and adds the definitions of ours that it needs.
func define(t reflect.Type, definitions map[string][]string) string {
	switch {
	case t.Kind() == reflect.Slice:
		return define(t.Elem(), definitions) + "[]"
	case borrowedTypes[t.Name()] != "":
		return borrowedTypes[t.Name()]
	case t.Kind() == reflect.Struct:
		var lines []string
		for field := range t.Fields() {
			lines = append(lines, define(field.Type, definitions)+" "+strings.ToLower(wordStart.ReplaceAllString(field.Name, "${1}_$2")))
		}
		definitions[t.Name()] = lines
	}
	return t.Name()
}
