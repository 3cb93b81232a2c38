package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/internal/base/spelling"
)

// MaxYAML is the most bytes that a YAML file may have.
const MaxYAML = 1 * MiB

var (
	versionDirective = pattern.Lazy(`(?m)^%YAML[ :].*`)
	tabIndent        = pattern.Lazy(`(?m)^ *\t[ \t]*\S`)
)

// Value is a part of a YAML document. It knows its name and line, for error messages.
type Value struct {
	// Name is the key that leads to the value, as typed.
	Name string
	line int
	node *yaml.Node
}

// YAMLDocuments returns the top node of each document in text that is not empty.
func YAMLDocuments(text []byte) (found []*yaml.Node, err error) {
	// The decoder knows only version 1.1, but nothing that these files hold depends on the version.
	text = versionDirective().ReplaceAll(text, nil)
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return found, nil
		case err != nil:
			return nil, explainSyntax(text, err)
		case len(document.Content) > 0 && document.Content[0].Tag != "!!null":
			found = append(found, document.Content[0])
		}
	}
}

// ParseYAML returns the one document in text.
func ParseYAML(text []byte) (Value, error) {
	documents, err := YAMLDocuments(text)
	switch {
	case err != nil:
		return Value{}, err
	case len(documents) == 0:
		return Value{}, errors.New("the file holds only comments; check that it was saved")
	case len(documents) > 1:
		return Value{}, fmt.Errorf("line %d: a second YAML document begins; keep one to a file", documents[1].Line)
	}
	return newValue("the file", documents[0]), nil
}

func explainSyntax(text []byte, err error) error {
	cure := "check the indentation, quotes and brackets there, and that a space follows each colon"
	if tab := tabIndent().FindIndex(text); tab != nil { // the decoder blames the line before
		cure = fmt.Sprintf("indent with spaces, not tabs as on line %d", LineAt(text, tab[0]))
	} else if strings.Contains(err.Error(), "escape") || strings.Contains(err.Error(), "hex") {
		cure = `write a path with / or in single quotes, since \ is special in double quotes`
	}
	return fmt.Errorf("not valid YAML: %s; %s", strings.TrimPrefix(err.Error(), "yaml: "), cure)
}

func newValue(name string, node *yaml.Node) Value {
	value := Value{name, node.Line, node}
	if node.Kind == yaml.AliasNode {
		value.node = node.Alias
	}
	return value
}

func keyedValue(key, node *yaml.Node) Value {
	value := newValue(key.Value, node)
	value.line = key.Line
	return value
}

// Errorf makes an error that begins with the value's line and name.
func (v Value) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s %w", v.line, v.Name, fmt.Errorf(format, args...))
}

// IsMapping says whether the value is a set of keys.
func (v Value) IsMapping() bool {
	return v.node.Kind == yaml.MappingNode
}

// Text returns a single value as typed, so that a robot may be called 007 or no.
func (v Value) Text() (string, error) {
	text := strings.TrimSpace(v.node.Value)
	switch {
	case v.node.Kind != yaml.ScalarNode:
		return "", v.Errorf("must be a single value, without brackets")
	case text == "" || v.node.Tag == "!!null":
		return "", v.Errorf("is empty; give it a value")
	case strings.ContainsRune(text, utf8.RuneError):
		return "", v.Errorf("has letters in an unknown encoding; save the file as UTF-8")
	}
	for _, quotes := range [][2]string{{"“", "”"}, {"‘", "’"}} { // as word processors type them
		if inner, ok := strings.CutPrefix(text, quotes[0]); ok && strings.HasSuffix(inner, quotes[1]) {
			return strings.TrimSuffix(inner, quotes[1]), nil
		}
	}
	return text, nil
}

// Number returns a finite number, quoted or not.
func (v Value) Number() (float64, error) {
	text, err := v.Text()
	if err != nil {
		return 0, err
	}
	number, err := Number(text)
	if err != nil {
		return 0, v.Errorf("%w", err)
	}
	return number, nil
}

// List returns the items of a sequence.
func (v Value) List() ([]Value, error) {
	if v.node.Kind != yaml.SequenceNode {
		return nil, v.Errorf("must be a list: in [brackets], or one item a line after a dash")
	}
	items := make([]Value, len(v.node.Content))
	for i, node := range v.node.Content {
		items[i] = newValue(fmt.Sprintf("item %d of %s", i+1, v.Name), node)
	}
	return items, nil
}

// Numbers returns a list of fewest to most numbers. The shape, such as "[x, y]", is for the error.
func (v Value) Numbers(fewest, most int, shape string) ([]float64, error) {
	items, err := v.List()
	if err != nil || len(items) < fewest || len(items) > most {
		return nil, v.Errorf("must be %s, with commas between the numbers and points for decimals", shape)
	}
	numbers := make([]float64, len(items))
	for i, item := range items {
		if numbers[i], err = item.Number(); err != nil {
			return nil, err
		}
	}
	if len(items) > fewest && hasDecimalComma(items) {
		return nil, v.Errorf("can be read in two ways; use points for decimals, and a space after each comma")
	}
	return numbers, nil
}

// hasDecimalComma recognises [1,5, 2]: whole numbers only, with a space after some commas but not after others.
func hasDecimalComma(items []Value) bool {
	var tight, spaced bool
	for i, item := range items {
		if strings.Contains(item.node.Value, ".") {
			return false
		}
		if i > 0 {
			before := items[i-1].node
			touches := item.node.Line == before.Line && item.node.Column == before.Column+len(before.Value)+1
			tight, spaced = tight || touches, spaced || !touches
		}
	}
	return tight && spaced
}

// Fields are the keys of a mapping.
type Fields struct {
	// Unknown holds the values of the keys that were not asked for.
	Unknown []Value

	mapping Value
	keys    []string
	values  map[string]Value
}

// Fields sorts a mapping's values by the keys given, which match in any letter case and with - for _.
func (v Value) Fields(keys ...string) (*Fields, error) {
	if !v.IsMapping() {
		return nil, v.Errorf("must hold \"key: value\" lines, with a space after the colon, for %s", strings.Join(keys, ", "))
	}
	fields := &Fields{mapping: v, keys: keys, values: map[string]Value{}}
	return fields, fields.add(v, true)
}

// add takes a mapping's keys, and then those that it merges in with << and does not give itself.
// Merging goes one level deep, so that aliases cannot multiply the work.
func (f *Fields) add(mapping Value, mayMerge bool) error {
	var merged []Value
	lines := map[string]int{}
	for pair := range slices.Chunk(mapping.node.Content, 2) {
		value := keyedValue(pair[0], pair[1])
		key := strings.ToLower(strings.ReplaceAll(strings.TrimSpace(value.Name), "-", "_"))
		_, given := f.values[key]
		switch {
		case pair[0].Tag == "!!merge" && mayMerge && value.IsMapping():
			merged = append(merged, value)
		case pair[0].Tag == "!!merge":
			return value.Errorf("must name one mapping, which has no << of its own; write the keys out")
		case !slices.Contains(f.keys, key):
			f.Unknown = append(f.Unknown, value)
		case lines[key] > 0:
			return value.Errorf("is also given on line %d; keep one", lines[key])
		case !given:
			f.values[key] = value
		}
		lines[key] = value.line
	}
	for _, source := range merged {
		if err := f.add(source, false); err != nil {
			return err
		}
	}
	return nil
}

// Optional returns a key's value, if it is there.
func (f *Fields) Optional(key string) (Value, bool) {
	value, ok := f.values[key]
	return value, ok
}

// Misspelt returns the unknown key that was probably meant as this one, if this one is absent.
func (f *Fields) Misspelt(key string) (Value, bool) {
	if _, given := f.values[key]; !given {
		for _, unknown := range f.Unknown {
			if nearest, _ := spelling.Nearest(unknown.Name, f.keys); nearest == key {
				return unknown, true
			}
		}
	}
	return Value{}, false
}

// Required returns a key's value. If it is missing, the error names a misspelling of it, or offers the example.
func (f *Fields) Required(key, example string) (Value, error) {
	if value, ok := f.values[key]; ok {
		return value, nil
	}
	if typo, ok := f.Misspelt(key); ok {
		return Value{}, f.unknownKey(typo)
	}
	return Value{}, f.mapping.Errorf("has no %s; add a line such as \"%s: %s\"", key, key, example)
}

// RefuseUnknown fails on the first key that was not asked for, and offers the nearest that was.
func (f *Fields) RefuseUnknown() error {
	if len(f.Unknown) > 0 {
		return f.unknownKey(f.Unknown[0])
	}
	return nil
}

func (f *Fields) unknownKey(value Value) error {
	return fmt.Errorf("line %d: unknown key %.60q; %s", value.line, value.Name, spelling.Hint(value.Name, f.keys))
}
