// Package areafile reads fields, boundaries, zones and keep-outs that are drawn as polygons: GeoJSON in metres
// or in longitude and latitude, and KML.
package areafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

const (
	maxFile  = 16 * textfile.MiB
	tooLarge = "simplify its polygons"
)

// Extensions are those of the files that Load reads, without the dot.
var Extensions = []string{"geojson", "json", "kml", "kmz"}

// Is says whether a path names such a file.
func Is(path string) bool {
	return slices.Contains(Extensions, strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."))
}

// Drawing is what a file holds, in metres in the map's frame.
type Drawing struct {
	// Polygons are at least one, with rings closed and wound as orb expects.
	Polygons orb.MultiPolygon
	Marks    []Mark
	// Features are those of a GeoJSON file that have polygons.
	Features []Feature
	// InDegrees says that the file itself is in longitude and latitude.
	InDegrees bool
	// Warnings are one-line notes for the user.
	Warnings []string

	path  string
	lines []orb.LineString
	// system is the coordinate system that the file names, if any.
	system string
	isKML  bool
}

// Mark is a point, with the name that it was given, if any.
type Mark struct {
	Name string
	At   orb.Point
}

// Load reads a file. If that is the first in degrees, and the frame is Unplaced, it sets the frame's datum.
func (f *Frame) Load(path string) (*Drawing, error) {
	read := func(text []byte) (*Drawing, error) { return f.parse(path, text) }
	packed, err := unzipped(path)
	if err == nil && packed == nil {
		return textfile.Parse(path, maxFile, tooLarge, read)
	}
	var drawing *Drawing
	if err == nil {
		drawing, err = read(packed)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return drawing, nil
}

// parse tells the format by the content.
func (f *Frame) parse(path string, text []byte) (d *Drawing, err error) {
	d = &Drawing{path: path, isKML: bytes.HasPrefix(bytes.TrimSpace(text), []byte("<"))}
	if d.isKML {
		err = d.readKML(text)
	} else {
		err = d.readGeoJSON(text)
	}
	if err == nil {
		err = d.closeLines()
	}
	if err == nil {
		err = f.place(d)
	}
	return d, err
}

// closeLines takes closed lines for outlines in a file with no polygon, as that is how a GPS track or a path tool gives one.
func (d *Drawing) closeLines() error {
	open := len(d.lines)
	if len(d.Polygons) == 0 {
		for _, line := range d.lines {
			if ring := orb.Ring(line); len(ring) >= 4 && ring.Closed() {
				d.Polygons, open = append(d.Polygons, orb.Polygon{ring}), open-1
			}
		}
	}
	switch {
	case len(d.Polygons) == 0 && open > 0:
		return errors.New("a LineString encloses no floor; close it, or draw it as a Polygon")
	case len(d.Polygons) == 0:
		return errors.New("it holds no polygon; draw the area as a Polygon or MultiPolygon")
	case open > 0:
		d.warn("only polygons count, so its lines (%d) are ignored; draw a fence or an outline as a polygon", open)
	}
	return nil
}

func (d *Drawing) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, d.path+": "+fmt.Sprintf(format, args...))
}

// unzipped is the text of the KML in a KMZ archive. It is nil for any other file, which textfile will explain.
func unzipped(path string) ([]byte, error) {
	if !strings.EqualFold(filepath.Ext(path), ".kmz") {
		return nil, nil
	}
	const cure = "save the place again from Google Earth, as KML or KMZ"
	archive, err := zip.OpenReader(textfile.ExpandHome(path))
	if errors.Is(err, zip.ErrFormat) {
		return nil, errors.New("the archive is damaged or is none; " + cure)
	} else if err != nil {
		return nil, nil //nolint:nilerr // opening it as text fails in the same way, and says what to do
	}
	defer archive.Close()
	at := slices.IndexFunc(archive.File, func(f *zip.File) bool {
		return strings.EqualFold(filepath.Ext(f.Name), ".kml") && !strings.HasPrefix(f.Name, "__MACOSX")
	})
	if at < 0 {
		return nil, errors.New("the archive holds no .kml file; " + cure)
	}
	var content []byte
	file, err := archive.File[at].Open()
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(file, maxFile+1))
	}
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged (%w); %s", err, cure)
	}
	if len(content) > maxFile {
		return nil, fmt.Errorf("its KML is larger than the limit of %d MiB; %s", maxFile/textfile.MiB, tooLarge)
	}
	return textfile.Decode(content)
}
