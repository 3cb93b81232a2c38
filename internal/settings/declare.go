package settings

import (
	"math"
	"slices"
	"time"
)

// Bool declares a switch.
func Bool(name string, variable *bool, help string) Setting {
	return bind(Setting{Name: name, Type: TypeBool, Help: help}, variable)
}

// Float declares a number from low to high.
func Float(name string, variable *float64, unit string, low, high float64, help string) Setting {
	return bind(Setting{Name: name, Type: TypeFloat, Unit: unit, Range: &Range{low, high}, Help: help}, variable)
}

// Int declares a whole number from low to high.
func Int[T ~int | ~int64 | ~uint64](name string, variable *T, unit string, low, high T, help string) Setting {
	setting := Setting{Name: name, Type: TypeInt, Unit: unit, Range: &Range{float64(low), float64(high)}, Help: help}
	return bindAs(setting, func() int64 { return int64(*variable) }, func(value int64) { *variable = T(value) })
}

// Seconds declares a duration from low to high, which users give as a number of seconds.
func Seconds(name string, variable *time.Duration, low, high time.Duration, help string) Setting {
	setting := Setting{Name: name, Type: TypeFloat, Unit: "s", Range: &Range{low.Seconds(), high.Seconds()}, Help: help}
	return bindAs(setting, func() float64 { return variable.Seconds() }, func(seconds float64) {
		*variable = time.Duration(math.Round(seconds * float64(time.Second)))
	})
}

// String declares free text.
func String(name string, variable *string, help string) Setting {
	return bind(Setting{Name: name, Type: TypeString, Help: help}, variable)
}

// Strings declares a list of texts.
func Strings(name string, variable *[]string, help string) Setting {
	return bindList(Setting{Name: name, Type: TypeStrings, Help: help}, variable)
}

// Floats declares a list of numbers, each from low to high.
func Floats(name string, variable *[]float64, unit string, low, high float64, help string) Setting {
	return bindList(Setting{Name: name, Type: TypeFloats, Unit: unit, Range: &Range{low, high}, Help: help}, variable)
}

// Option is one word of a Choice and the value that it stands for.
type Option[T comparable] struct {
	Word  string
	Value T
}

// Choice declares a pick among words, in any letter case. The variable must hold one of the options' values.
func Choice[T comparable](name string, variable *T, options []Option[T], help string) Setting {
	setting := Setting{Name: name, Type: TypeString, Help: help}
	for _, option := range options {
		setting.Choices = append(setting.Choices, option.Word)
	}
	return bindAs(setting, func() string {
		for _, option := range options {
			if option.Value == *variable {
				return option.Word
			}
		}
		return ""
	}, func(word string) { *variable = options[setting.choiceIndex(word)].Value })
}

// Words makes the options of a Choice whose values are the words themselves.
func Words[T ~string](words ...T) []Option[T] {
	options := make([]Option[T], len(words))
	for i, word := range words {
		options[i] = Option[T]{string(word), word}
	}
	return options
}

func bind[T any](setting Setting, variable *T) Setting {
	return bindAs(setting, func() T { return *variable }, func(value T) { *variable = value })
}

func bindList[T any](setting Setting, variable *[]T) Setting {
	return bindAs(setting, func() []T { return slices.Clone(*variable) }, func(value []T) { *variable = value })
}

func bindAs[T any](setting Setting, get func() T, set func(T)) Setting {
	setting.get = func() any { return get() }
	setting.set = func(value any) { set(value.(T)) }
	return setting
}
