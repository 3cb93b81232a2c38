// Package nav2file reads a robot's controller and local costmap from a Nav2 parameter file.
package nav2file

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/internal/format/paramfile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

const (
	controllerNode = "controller_server"
	costmapNode    = "local_costmap"
)

// Load reads the parameters of controller_server and of local_costmap, in whatever namespace the file puts them.
func Load(path string) (nav2.Parameters, error) {
	return textfile.Parse(path, textfile.MaxYAML, "keep only controller_server and local_costmap", parse)
}

func parse(text []byte) (nav2.Parameters, error) {
	sections, err := paramfile.Sections(text)
	if err != nil {
		return nil, err
	}
	namespaces := controllerNamespaces(sections)
	var first []string
	if len(namespaces) > 0 {
		first = namespaces[0]
	}
	parameters, err := readRobot(sections, first)
	if err != nil {
		return nil, err
	}
	if len(namespaces) == 0 && parameters["controller_plugins"] == nil {
		return nil, errors.New("there is no controller_server in it; give the parameter file that Nav2 is started with")
	}
	for _, namespace := range namespaces[min(1, len(namespaces)):] {
		other, err := readRobot(sections, namespace)
		if err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(nav2.Read(parameters, "", ""), nav2.Read(other, "", "")) {
			return nil, fmt.Errorf("the robots in /%.60s and /%.60s differ, and one file serves them all; keep one robot's sections",
				strings.Join(first, "/"), strings.Join(namespace, "/"))
		}
	}
	return parameters, nil
}

// controllerNamespaces lists the namespaces that have a controller server. A wildcard counts only if none is named.
func controllerNamespaces(sections []paramfile.Section) [][]string {
	var named, wild [][]string
	for _, section := range sections {
		last := len(section.Pattern) - 1
		switch namespace := section.Pattern[:last]; {
		case section.Pattern[last] != controllerNode:
		case slices.Contains(namespace, "**") || slices.Contains(namespace, "*"):
			wild = append(wild, slices.DeleteFunc(slices.Clone(namespace), func(part string) bool { return part == "**" }))
		default:
			named = append(named, namespace)
		}
	}
	if len(named) == 0 {
		return wild
	}
	return named
}

// readRobot lets a later section override an earlier one, as ROS does.
func readRobot(sections []paramfile.Section, namespace []string) (nav2.Parameters, error) {
	parameters, lines := nav2.Parameters{}, map[string]int{}
	for _, node := range []struct {
		prefix string
		name   []string
	}{{"", []string{controllerNode}}, {nav2.CostmapPrefix, []string{costmapNode, costmapNode}}} {
		for _, section := range sections {
			if !section.IsFor(slices.Concat(namespace, node.name)...) {
				continue
			}
			if err := readSection(section, node.prefix, parameters, lines); err != nil {
				return nil, err
			}
		}
	}
	if !slices.ContainsFunc(sections, func(s paramfile.Section) bool { return isCostmapOf(s, namespace) }) &&
		slices.ContainsFunc(sections, func(s paramfile.Section) bool { return s.Pattern[len(s.Pattern)-1] == costmapNode }) {
		return nil, fmt.Errorf("its local_costmap section is one that Nav2 would not read; put it under /%.200s",
			strings.Join(slices.Concat(namespace, []string{costmapNode, costmapNode}), "/"))
	}
	return parameters, refuseFalseNumbers(parameters, lines)
}

func isCostmapOf(section paramfile.Section, namespace []string) bool {
	return slices.Contains(section.Pattern, costmapNode) && section.IsFor(slices.Concat(namespace, []string{costmapNode, costmapNode})...)
}

func readSection(section paramfile.Section, prefix string, parameters nav2.Parameters, lines map[string]int) error {
	found, err := section.Parameters()
	given := map[string]bool{}
	for _, p := range found {
		name, typed := prefix+p.Name, unalias(p.Value)
		switch {
		case given[name] && !reflect.DeepEqual(parameters[name], valueOf(typed)):
			return fmt.Errorf("line %d: %.60s is also given on line %d; keep one", p.Line, p.Name, lines[name])
		case typed.Kind == yaml.MappingNode:
			return fmt.Errorf("line %d: %.60s must be written out, without an alias", p.Line, p.Name)
		case name == nav2.CostmapPrefix+"footprint" && typed.Kind == yaml.SequenceNode:
			return fmt.Errorf(`line %d: Nav2 takes the footprint as text; put it in quotes, as in "[[0.3, 0.2], [0.3, -0.2], [-0.3, 0]]"`, p.Line)
		}
		if value := valueOf(typed); value != nil {
			parameters[name], lines[name], given[name] = value, p.Line, true
		}
	}
	return err
}

func unalias(value *yaml.Node) *yaml.Node {
	if value.Kind == yaml.AliasNode {
		return value.Alias
	}
	return value
}

// valueOf types a value as ROS does. It is nil for the types that nav2.Parameters does not hold.
func valueOf(value *yaml.Node) any {
	if value.Kind != yaml.SequenceNode {
		return scalarOf(value)
	}
	texts := make([]string, len(value.Content))
	for i, item := range value.Content {
		var isText bool
		if texts[i], isText = scalarOf(unalias(item)).(string); !isText {
			return nil
		}
	}
	return texts
}

func scalarOf(value *yaml.Node) any {
	var flag bool
	var whole int64
	var number float64
	switch {
	case value.Kind != yaml.ScalarNode || value.Tag == "!!null":
		return nil
	case value.Tag == "!!int" && value.Decode(&whole) == nil:
		return whole
	case value.Tag == "!!float" && value.Decode(&number) == nil:
		return number
	case value.Style == 0 && value.Decode(&flag) == nil: // takes yes, no, on and off too
		return flag
	}
	return value.Value
}

// falseNumber matches a launch substitution, and a number in quotes, with a decimal comma or with a unit.
var falseNumber = pattern.Lazy(`\$\(|^\s*[-+]?[.,]?\d`)

// refuseFalseNumbers fails on such text where a number would have mattered, since Nav2's default would silently take its place.
func refuseFalseNumbers(parameters nav2.Parameters, lines map[string]int) error {
	const unlikeAnyDefault = 0.0123
	profile := nav2.Read(parameters, "", "")
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		text, _ := parameters[name].(string)
		if !falseNumber().MatchString(text) {
			continue
		}
		parameters[name] = unlikeAnyDefault
		matters := !reflect.DeepEqual(profile, nav2.Read(parameters, "", ""))
		if parameters[name] = text; matters {
			return fmt.Errorf("line %d: %.60s is the text %.60q; write the value itself, and a number without quotes, comma or unit", lines[name], name, text)
		}
	}
	return nil
}
