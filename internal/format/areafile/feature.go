package areafile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// Feature is some of a Drawing's polygons, whose rings it shares, with their properties.
type Feature struct {
	Polygons   orb.MultiPolygon
	properties map[string]any
}

// Keys are the names of the properties, in lower case and in order.
func (f Feature) Keys() []string { return slices.Sorted(maps.Keys(f.properties)) }

// Property is a text or a number as it was written. It is empty if it is absent or null, as GIS programs write a blank field.
func (f Feature) Property(key string) (string, error) {
	if f.properties[key] == nil {
		return "", nil
	}
	value, err := member(f.properties, key)
	switch value.(type) {
	case nil:
		return "", err
	case []any, map[string]any:
		return "", fmt.Errorf("%q is a list or an object; give it one text or number", key)
	}
	return strings.TrimSpace(asText(value)), nil
}
