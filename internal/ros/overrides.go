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
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/settings"
)

const parametersKey = "ros__parameters"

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
	warnings, err := loadParameters(table, n.sources, n.naming)
	for _, warning := range warnings {
		n.Logf(Warn, "%s", warning)
	}
	return err
}

func loadParameters(table settings.Table, sources []parameterSource, node naming) (warnings []string, err error) {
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
		reader := fileReader{path: file, node: strings.Split(node.fullName()[1:], "/")}
		found, err := textfile.Parse(file, textfile.MaxYAML, "split it into several --params-file", reader.read)
		if err != nil || reader.matched {
			return found, "", err
		}
		return nil, fmt.Sprintf("%s has no parameters for this node: put them under %s or /**, then %s", file, node.fullName(), parametersKey), nil
	}
}

// fileReader collects one node's overrides from a parameter file.
type fileReader struct {
	path    string
	node    []string
	matched bool
	found   []override
}

// read takes every document, as files that were joined together have several.
func (r *fileReader) read(text []byte) ([]override, error) {
	documents, err := textfile.YAMLDocuments(text)
	for i := 0; i < len(documents) && err == nil; i++ {
		err = r.readSections(documents[i], nil)
	}
	return r.found, err
}

// readSections descends through namespaces and node names, of which pattern holds those passed.
func (r *fileReader) readSections(section *yaml.Node, pattern []string) error {
	if section.Kind != yaml.MappingNode {
		return fmt.Errorf("line %d: a parameter must stand under a node's name and then %s (with two underscores)", section.Line, parametersKey)
	}
	for i := 0; i < len(section.Content); i += 2 {
		key, value := section.Content[i], section.Content[i+1]
		var err error
		switch {
		case key.Tag == "!!merge":
			err = refuseMerge(key)
		case key.Value != parametersKey:
			err = r.readSections(value, append(pattern, strings.FieldsFunc(key.Value, func(c rune) bool { return c == '/' })...))
		case len(pattern) == 0:
			err = fmt.Errorf("line %d: %s must stand under a node's name, or under /**", key.Line, parametersKey)
		case matchesNode(pattern, r.node):
			r.matched = true
			err = r.readParameters(value, "", strings.Join(pattern, "/"))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *fileReader) readParameters(group *yaml.Node, prefix, section string) error {
	if group.Tag == "!!null" {
		return nil
	}
	if group.Kind != yaml.MappingNode {
		return fmt.Errorf("line %d: %s must hold lines of NAME: VALUE, written out without an alias", group.Line, parametersKey)
	}
	for i := 0; i < len(group.Content); i += 2 {
		key, value := group.Content[i], group.Content[i+1]
		name := prefix + key.Value
		if key.Tag == "!!merge" {
			return refuseMerge(key)
		} else if value.Kind != yaml.MappingNode {
			r.found = append(r.found, override{name, value, fmt.Sprintf("%s, line %d", r.path, key.Line), section, key.Line})
		} else if err := r.readParameters(value, name+".", section); err != nil {
			return err
		}
	}
	return nil
}

func refuseMerge(key *yaml.Node) error {
	return fmt.Errorf("line %d: a parameter file cannot merge with <<; write the parameters out", key.Line)
}

// matchesNode compares tokens, where * stands for one and ** for any number.
func matchesNode(pattern, name []string) bool {
	// matched[i] says whether the pattern so far can stand for the first i tokens of name.
	matched := make([]bool, len(name)+1)
	matched[0] = true
	for _, wanted := range pattern {
		if wanted == "**" {
			for i := range name {
				matched[i+1] = matched[i+1] || matched[i]
			}
			continue
		}
		for i := len(name) - 1; i >= 0; i-- {
			matched[i+1] = matched[i] && (wanted == "*" || wanted == name[i])
		}
		matched[0] = false
	}
	return matched[len(name)]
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
