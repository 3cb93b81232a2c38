// Package paramfile flattens ROS 2 parameter files.
package paramfile

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

// Key is what stands between a node's name and its parameters.
const Key = "ros__parameters"

// Section is the part of a file that is for one node, or for all that fit a pattern.
type Section struct {
	// Pattern is the node's name, split at its slashes. In it, * stands for one part and ** for any number.
	Pattern []string
	group   *yaml.Node
}

// Parameter is a value as typed. The names of the groups that hold it begin its own, with dots between.
type Parameter struct {
	Name  string
	Value *yaml.Node
	Line  int
}

// Sections takes every document, as files that were joined together have several.
func Sections(text []byte) (sections []Section, err error) {
	documents, err := textfile.YAMLDocuments(text)
	for i := 0; i < len(documents) && err == nil; i++ {
		sections, err = appendSections(sections, documents[i], nil)
	}
	return sections, err
}

// appendSections descends through namespaces and node names, of which pattern holds those passed.
func appendSections(sections []Section, level *yaml.Node, pattern []string) (_ []Section, err error) {
	if level.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: a parameter must stand under a node's name and then %s (with two underscores)", level.Line, Key)
	}
	for pair := range slices.Chunk(level.Content, 2) {
		switch key, value := pair[0], pair[1]; {
		case key.Tag == "!!merge":
			err = refuseMerge(key)
		case key.Value != Key:
			sections, err = appendSections(sections, value, append(pattern, strings.FieldsFunc(key.Value, func(c rune) bool { return c == '/' })...))
		case len(pattern) == 0:
			err = fmt.Errorf("line %d: %s must stand under a node's name, or under /**", key.Line, Key)
		default:
			sections = append(sections, Section{slices.Clone(pattern), value})
		}
		if err != nil {
			return nil, err
		}
	}
	return sections, nil
}

// Parameters lists the section's in the order given.
func (s Section) Parameters() ([]Parameter, error) { return appendParameters(nil, s.group, "") }

func appendParameters(found []Parameter, group *yaml.Node, prefix string) (_ []Parameter, err error) {
	if group.Tag == "!!null" {
		return found, nil
	}
	if group.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: %s must hold lines of NAME: VALUE, written out without an alias", group.Line, Key)
	}
	for pair := range slices.Chunk(group.Content, 2) {
		switch key, value := pair[0], pair[1]; {
		case key.Tag == "!!merge":
			err = refuseMerge(key)
		case value.Kind == yaml.MappingNode:
			found, err = appendParameters(found, value, prefix+key.Value+".")
		default:
			found = append(found, Parameter{prefix + key.Value, value, key.Line})
		}
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func refuseMerge(key *yaml.Node) error {
	return fmt.Errorf("line %d: a parameter file cannot merge with <<; write the parameters out", key.Line)
}

// IsFor says whether the section applies to the node whose full name has these parts.
func (s Section) IsFor(name ...string) bool {
	// matched[i] says whether the pattern so far can stand for the first i parts of name.
	matched := make([]bool, len(name)+1)
	matched[0] = true
	for _, wanted := range s.Pattern {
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
