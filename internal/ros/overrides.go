package ros

import (
	"fmt"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/paramfile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/settings"
)

// override is a starting value for a parameter, still as typed: its setting decides how to read it.
type override struct {
	name  string
	value *yaml.Node
	// origin says where it was given.
	origin string
	// section is the node's name or pattern that it stands under in a file, and line its place there.
	section string
	line    int
}

// parameterSource gives a node's overrides, and a warning if it seems not to do what its author meant.
type parameterSource func(naming) (found []override, warning string, err error)

// LoadParameters sets the table from the node's -p and --params-file arguments. The last value given wins.
func (n *Node) LoadParameters(table settings.Table) error {
	warnings, err := loadParameters(table, n.sources, n.naming, n.given)
	for _, warning := range warnings {
		n.Logf(Warn, "%s", warning)
	}
	return err
}

// WasGiven reports whether a parameter has been set, at the start or since, even to its default.
func (n *Node) WasGiven(parameter string) bool { return n.given[parameter] }

func loadParameters(table settings.Table, sources []parameterSource, node naming, loaded map[string]bool) (warnings []string, err error) {
	last := map[string]override{}
	for _, source := range sources {
		found, warning, err := source(node)
		if err != nil {
			return warnings, err
		}
		if warning != "" {
			warnings = append(warnings, warning)
		}
		given := map[[2]string]override{}
		for _, o := range found {
			setting, err := table.Lookup(o.name)
			if err != nil && o.seemsMeantFor(table) {
				warnings = append(warnings, fmt.Sprintf("%s is ignored: %v", o.origin, err))
			}
			// One section may override another, but one that contradicts itself is a slip.
			key := [2]string{o.section, o.name}
			if first, twice := given[key]; twice && err == nil &&
				!reflect.DeepEqual(typedValue(first.value, setting.Type), typedValue(o.value, setting.Type)) {
				return warnings, fmt.Errorf("%s: %s is also given on line %d; keep one", o.origin, o.name, first.line)
			}
			given[key], last[o.name] = o, o
		}
	}
	for _, setting := range table {
		if o, ok := last[setting.Name]; ok {
			if err := setting.Set(typedValue(o.value, setting.Type)); err != nil {
				return warnings, fmt.Errorf("%s: %w", o.origin, err)
			}
			loaded[setting.Name] = true
		}
	}
	return warnings, nil
}

// seemsMeantFor allows for other nodes' parameters under a wildcard. Wrong indentation makes a name part of a dotted one.
func (o override) seemsMeantFor(table settings.Table) bool {
	names := table.Names()
	_, near := spelling.Nearest(o.name, names)
	return near || !strings.Contains(path.Base(o.section), "*") ||
		slices.ContainsFunc(strings.Split(o.name, "."), func(part string) bool { return slices.Contains(names, part) })
}

var parameterRule = regexp.MustCompile(`(?s)^(?:(` + token + `):)?([^:\s]+):=(.*)$`)

func parseParameterRule(rule string) (parameterSource, error) {
	parts := parameterRule.FindStringSubmatch(rule)
	if parts == nil {
		return nil, fmt.Errorf("-p %q is not a parameter: write NAME:=VALUE", rule)
	}
	documents, err := textfile.YAMLDocuments([]byte(parts[3]))
	if err != nil || len(documents) > 1 {
		return nil, fmt.Errorf("-p %q: the value is not one piece of YAML: quote it, or close its brackets", rule)
	}
	value := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: parts[3]}
	if len(documents) > 0 {
		value = documents[0]
	}
	return func(node naming) ([]override, string, error) {
		if parts[1] != "" && parts[1] != node.name {
			return nil, "", nil
		}
		return []override{{name: parts[2], value: value, origin: "-p " + parts[2]}}, "", nil
	}, nil
}

func parameterFile(file string) parameterSource {
	return func(node naming) ([]override, string, error) {
		warning := fmt.Sprintf("%s has no parameters for this node: put them under %s or /**, then %s", file, node.fullName(), paramfile.Key)
		found, err := textfile.Parse(file, textfile.MaxYAML, "split it into several --params-file", func(text []byte) (found []override, err error) {
			sections, err := paramfile.Sections(text)
			for _, section := range sections {
				if !section.IsFor(strings.Split(node.fullName()[1:], "/")...) {
					continue
				}
				warning = ""
				parameters, err := section.Parameters()
				if err != nil {
					return nil, err
				}
				for _, p := range parameters {
					found = append(found, override{p.Name, p.Value, fmt.Sprintf("%s, line %d", file, p.Line), strings.Join(section.Pattern, "/"), p.Line})
				}
			}
			return found, err
		})
		return found, warning, err
	}
}

// typedValue reads YAML for a setting, so that a robot may be called 007 or no. Set refuses what does not fit.
func typedValue(value *yaml.Node, wanted settings.Type) any {
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	if value.Kind != yaml.SequenceNode {
		return typedScalar(value, wanted)
	}
	items := make([]any, len(value.Content))
	for i, item := range value.Content {
		items[i] = typedScalar(item, wanted)
	}
	return items
}

func typedScalar(value *yaml.Node, wanted settings.Type) any {
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	if value.Kind != yaml.ScalarNode {
		return nil
	}
	switch wanted {
	case settings.TypeString, settings.TypeStrings:
		return value.Value
	case settings.TypeBool:
		// Decoding into a bool takes yes, no, on and off too, as ROS does.
		var flag bool
		if value.Tag != "!!null" && value.Decode(&flag) == nil {
			return flag
		}
	}
	var decoded any
	if value.Decode(&decoded) != nil {
		return value.Value
	}
	return decoded
}
