// Package pattern compiles regular expressions on first use, so that a program's start does not pay for them all.
package pattern

import (
	"regexp"
	"sync"
)

// Lazy gives a function that returns the compiled expression, and panics if that is malformed. Goroutines may share it.
func Lazy(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
