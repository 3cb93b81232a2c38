//go:build !linux

package netns

import "errors"

// Isolated reports whether this process runs in a namespace made by Run.
func Isolated() bool { return false }

func rerunIsolated() (int, error) { return 0, errors.New("only Linux has them") }
