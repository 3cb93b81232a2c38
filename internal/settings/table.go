package settings

import (
	"fmt"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
)

// Table is a list of settings with distinct names. Join tables with append or slices.Concat.
type Table []Setting

// Change asks for a setting to take a value.
type Change struct {
	Name  string
	Value any
}

// Names lists the settings in the order declared.
func (t Table) Names() []string {
	names := make([]string, len(t))
	for i, setting := range t {
		names[i] = setting.Name
	}
	return names
}

// Lookup finds a setting. Its error offers the nearest name.
func (t Table) Lookup(name string) (Setting, error) {
	for _, setting := range t {
		if setting.Name == name {
			return setting, nil
		}
	}
	return Setting{}, fmt.Errorf("there is no setting %.60q; %s", name, spelling.Hint(name, t.Names()))
}

// Set gives a setting its value at the program's start, when ReadOnly ones may be set too.
func (t Table) Set(name string, value any) error {
	setting, err := t.Lookup(name)
	if err != nil {
		return err
	}
	return setting.Set(value)
}

// Update changes settings of a running program: all of them or, if one is refused, none.
func (t Table) Update(changes ...Change) error {
	if len(changes) == 0 {
		return nil
	}
	setting, err := t.Lookup(changes[0].Name)
	if err != nil {
		return err
	}
	if setting.ReadOnly {
		return fmt.Errorf("%s cannot change while the program runs; restart with the new value", setting.Name)
	}
	before := setting.get()
	if err := setting.Set(changes[0].Value); err != nil {
		return err
	}
	if err := t.Update(changes[1:]...); err != nil {
		setting.set(before)
		return err
	}
	return nil
}

// Values returns the current values by name.
func (t Table) Values() map[string]any {
	values := make(map[string]any, len(t))
	for _, setting := range t {
		values[setting.Name] = setting.Get()
	}
	return values
}

// String gives the current values on one line, as name=value.
func (t Table) String() string {
	pairs := make([]string, len(t))
	for i, setting := range t {
		pairs[i] = setting.Name + "=" + setting.String()
	}
	return strings.Join(pairs, " ")
}

// Markdown gives the rows of the reference page, with the current values as the defaults.
func (t Table) Markdown() string {
	var page strings.Builder
	page.WriteString("| Name | Default | Values | Meaning |\n|---|---|---|---|\n")
	for _, setting := range t {
		fallback, values, meaning := "empty", setting.Constraint(), setting.Help
		if text := setting.String(); text != "" {
			fallback = "`" + text + "`"
		}
		switch {
		case values == "":
			values = typeNames[setting.Type]
		case setting.Type == TypeFloats:
			values = typeNames[setting.Type] + " " + values
		}
		if setting.ReadOnly {
			meaning += " (read at start only)"
		}
		fmt.Fprintf(&page, "| `%s` | %s | %s | %s |\n", setting.Name, fallback, values, strings.ReplaceAll(meaning, "|", `\|`))
	}
	return page.String()
}
