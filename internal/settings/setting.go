// Package settings declares each setting once. Its flag, its ROS parameter and its row on the
// reference page all come from that declaration.
//
// A Setting is bound to a variable, and its default is what the variable holds in a fresh configuration.
// Nothing here is safe for concurrent use: guard a Table as you would the variables behind it.
package settings

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Type is a setting's type. The numbers are those of rcl_interfaces/msg/ParameterType.
type Type uint8

// The types, with the Go type in which Get returns each.
const (
	TypeBool    Type = 1 // bool
	TypeInt     Type = 2 // int64
	TypeFloat   Type = 3 // float64
	TypeString  Type = 4 // string
	TypeFloats  Type = 8 // []float64
	TypeStrings Type = 9 // []string
)

var typeNames = map[Type]string{
	TypeBool: "true or false", TypeInt: "a whole number", TypeFloat: "a number", TypeString: "text",
	TypeFloats: "a list of numbers", TypeStrings: "a list of texts",
}

// Range holds the numbers from Min to Max, both included.
type Range struct {
	Min, Max float64
}

// Setting is one named value with its rules. Make it with Bool, Int, Float and their like.
type Setting struct {
	// Name is the ROS parameter's, such as tool_width.
	Name string
	// Unit is a symbol such as m or s, or empty.
	Unit string
	// Help is a phrase without a capital or a full stop.
	Help string
	Type Type
	// Range, if set, binds a number, or each number of a list.
	Range *Range
	// Choices, if set, are the words that a text may be.
	Choices []string
	// TakesNumber says that a number is accepted in place of one of the Choices.
	TakesNumber bool
	// ReadOnly says that the setting cannot change once the program runs. See Table.Update.
	ReadOnly bool

	// least, if set, is the smallest number allowed other than 0.
	least float64
	// check, if set, has the last word on a text.
	check func(string) error
	get   func() any
	// set is given a value of the right type, range and choice.
	set func(any)
}

// AtStartOnly returns the setting marked ReadOnly.
func (s Setting) AtStartOnly() Setting {
	s.ReadOnly = true
	return s
}

// Get returns the current value, in the Go type that goes with s.Type.
func (s Setting) Get() any {
	return s.get()
}

// Set stores a value, or says why not and changes nothing. It takes an integer for a float, a float with
// no fraction for an integer, and an []any, as YAML gives, for a list.
func (s Setting) Set(value any) error {
	if err := s.assign(value); err != nil {
		return fmt.Errorf("%s %w", s.Name, err)
	}
	return nil
}

func (s Setting) assign(value any) error {
	if number, ok := toFloat(value); ok && s.TakesNumber {
		value = formatNumber(number)
	}
	typed, ok := convert(value, s.Type)
	if !ok {
		return fmt.Errorf("must be %s, not %s", typeNames[s.Type], describeValue(value))
	}
	if !s.allows(typed) {
		return fmt.Errorf("must be %s, not %s", s.Constraint(), describeValue(typed))
	}
	if s.check != nil {
		if err := s.check(typed.(string)); err != nil {
			return fmt.Errorf("will not do: %w", err)
		}
	}
	s.set(typed)
	return nil
}

func (s Setting) allows(typed any) bool {
	outside := func(number float64) bool {
		return !(number >= s.Range.Min && number <= s.Range.Max) || number > 0 && number < s.least
	}
	switch value := typed.(type) {
	case int64:
		return !outside(float64(value))
	case float64:
		return !outside(value)
	case []float64:
		return !slices.ContainsFunc(value, outside)
	case string:
		if number, isNumber := s.numberIn(value); isNumber && s.TakesNumber {
			return !outside(number)
		}
		return s.Choices == nil || s.choiceIndex(value) >= 0
	}
	return true
}

// numberIn reads a number, which for an angle may be in degrees.
func (s Setting) numberIn(text string) (number float64, isNumber bool) {
	scale := 1.0
	for _, suffix := range [...]string{"deg", "°"} {
		if degrees, found := strings.CutSuffix(strings.ToLower(text), suffix); found && s.Unit == "rad" {
			text, scale = strings.TrimSpace(degrees), math.Pi/180
		}
	}
	number, err := strconv.ParseFloat(text, 64)
	return number * scale, err == nil
}

func (s Setting) choiceIndex(word string) int {
	return slices.IndexFunc(s.Choices, func(choice string) bool { return strings.EqualFold(choice, word) })
}

// Constraint words the values allowed, such as "from 0 to 10 m". It is empty when the type says it all.
func (s Setting) Constraint() string {
	options := slices.Clone(s.Choices)
	if s.Range != nil {
		span := fmt.Sprintf("from %s to %s %s", formatNumber(cmp.Or(s.least, s.Range.Min)), formatNumber(s.Range.Max), s.Unit)
		if s.least > 0 {
			options = append(options, "0")
		}
		if s.TakesNumber {
			span = "a number " + span
		}
		if s.TakesNumber && s.Unit == "rad" {
			options = append(options, "degrees as in 45deg")
		}
		options = append(options, strings.TrimSpace(span))
	}
	if last := len(options) - 1; last > 0 {
		return strings.Join(options[:last], ", ") + " or " + options[last]
	}
	return strings.Join(options, "")
}

// String gives the current value as a flag would take it.
func (s Setting) String() string {
	switch value := s.get().(type) {
	case float64:
		return formatNumber(value)
	case []float64:
		words := make([]string, len(value))
		for i, number := range value {
			words[i] = formatNumber(number)
		}
		return strings.Join(words, ",")
	case []string:
		return strings.Join(value, ",")
	default:
		return fmt.Sprint(value)
	}
}

func convert(value any, to Type) (any, bool) {
	switch to {
	case TypeBool:
		return as[bool](value)
	case TypeInt:
		return toInt(value)
	case TypeFloat:
		return toFloat(value)
	case TypeFloats:
		return toList(value, toFloat)
	case TypeStrings:
		return toList(value, as[string])
	default:
		return as[string](value)
	}
}

func as[T any](value any) (T, bool) {
	typed, ok := value.(T)
	return typed, ok
}

func toFloat(value any) (float64, bool) {
	switch number := value.(type) {
	case int:
		return float64(number), true
	case int64:
		return float64(number), true
	}
	return as[float64](value)
}

func toInt(value any) (int64, bool) {
	switch number := value.(type) {
	case int:
		return int64(number), true
	case float64:
		return int64(number), number == math.Trunc(number) && math.Abs(number) < math.MaxInt64
	}
	return as[int64](value)
}

func toList[T any](value any, toItem func(any) (T, bool)) ([]T, bool) {
	list := reflect.ValueOf(value)
	if list.Kind() != reflect.Slice {
		return nil, false
	}
	converted := make([]T, list.Len())
	for i := range converted {
		var ok bool
		if converted[i], ok = toItem(list.Index(i).Interface()); !ok {
			return nil, false
		}
	}
	return converted, true
}

func formatNumber(number float64) string {
	if math.Abs(number) < 1e16 {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return strconv.FormatFloat(number, 'g', -1, 64)
}

func describeValue(value any) string {
	switch value := value.(type) {
	case nil:
		return "unset"
	case string:
		return fmt.Sprintf("%.60q", value)
	default:
		return fmt.Sprintf("%.60s", fmt.Sprint(value))
	}
}
