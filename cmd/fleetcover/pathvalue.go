package main

import (
	"errors"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

// pathValue is a flag that names one file. A mask dropped in silence, because a shell variable was empty
// or a second one replaced it, would send robots where they must not go.
type pathValue string

func (p *pathValue) Set(path string) error {
	switch {
	case path == "":
		return errors.New("must name a file, and is empty")
	case *p != "":
		return errors.New("must be given only once")
	}
	*p = pathValue(textfile.ExpandHome(path))
	return nil
}

func (p *pathValue) String() string { return string(*p) }

func (p *pathValue) Type() string { return "FILE" }

// keepoutValue takes a mask, a file of polygons, or one of each.
type keepoutValue struct {
	*pathValue
	polygons *pathValue
}

func (k keepoutValue) Set(path string) error {
	if areafile.Is(path) {
		return k.polygons.Set(path)
	}
	return k.pathValue.Set(path)
}
