package settings

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// Flag is the setting's name on the command line, such as tool-width.
func (s Setting) Flag() string {
	return strings.NewReplacer("_", "-", ".", "-").Replace(s.Name)
}

// AddFlags gives each setting a flag that writes to its variable.
func (t Table) AddFlags(flags *pflag.FlagSet) {
	for _, setting := range t {
		flag := flags.VarPF(flagValue{setting}, setting.Flag(), "", setting.Help)
		if setting.Type == TypeBool {
			flag.NoOptDefVal = "true"
		}
	}
}

// AdoptDefaults takes the values of other, for each setting that both have and whose flag was not given.
func (t Table) AdoptDefaults(other Table, flags *pflag.FlagSet) {
	for _, fallback := range other {
		if setting, err := t.Lookup(fallback.Name); err == nil && !flags.Changed(setting.Flag()) {
			setting.set(fallback.get())
		}
	}
}

type flagValue struct {
	Setting
}

func (f flagValue) Set(text string) error {
	value := f.parse(text)
	err := f.assign(value)
	if _, isUnparsed := value.(string); isUnparsed && err != nil && f.Setting.Type == TypeFloat {
		return fmt.Errorf("%w; give a bare number %s, with a point for decimals", err, f.Constraint())
	}
	return err
}

// Type names the value in the help text.
func (f flagValue) Type() string {
	switch {
	case f.Setting.Type == TypeBool:
		return "bool"
	case f.Unit == "rad":
		return "ANGLE"
	case f.Unit == "m/s²":
		return "M_PER_S2"
	case f.Unit == "rad/s":
		return "RAD_PER_S"
	case f.TakesNumber:
		return strings.Join(f.Choices, "|") + "|P"
	case f.Choices != nil:
		return strings.Join(f.Choices, "|")
	case f.Setting.Type == TypeFloats || f.Setting.Type == TypeStrings:
		return "LIST"
	case f.Setting.Type == TypeString:
		return "TEXT"
	case f.Unit == "m":
		return "METRES"
	case f.Unit == "pixels":
		return "PIXELS"
	case f.Unit == "s":
		return "SECONDS"
	default:
		return "N"
	}
}

// IsBoolFlag keeps "(default false)" out of the help text.
func (f flagValue) IsBoolFlag() bool {
	return f.Setting.Type == TypeBool
}

// parse reads text as the setting's type. What does not parse stays text, for assign to refuse.
func (s Setting) parse(text string) any {
	text = strings.TrimSpace(text)
	switch s.Type {
	case TypeBool:
		if value, err := strconv.ParseBool(text); err == nil {
			return value
		}
	case TypeInt, TypeFloat:
		if duration, err := time.ParseDuration(text); err == nil && s.Unit == "s" {
			return duration.Seconds()
		}
		return parseNumber(text)
	case TypeFloats, TypeStrings:
		items := []any{}
		for _, item := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' }) {
			if item = strings.TrimSpace(item); s.Type == TypeFloats {
				items = append(items, parseNumber(item))
			} else {
				items = append(items, item)
			}
		}
		return items
	}
	return text
}

func parseNumber(text string) any {
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number
	}
	return text
}
