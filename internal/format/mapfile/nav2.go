package mapfile

import (
	"cmp"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/planner"
)

// metadata is a Nav2 map's YAML file.
type metadata struct {
	image      string
	resolution float64
	origin     planner.Pose
	rule
	warnings []string
}

func loadNav2(path string, options Options) (*Map, error) {
	meta, err := textfile.Parse(path, textfile.MaxYAML, "name the map's small .yaml file, not its image", parseMetadata)
	if err != nil {
		return nil, err
	}
	imagePath, err := meta.locateImage(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	file, err := textfile.Open(imagePath)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reading := meta.newReading(options)
	grid, err := decodeImage(file, reading)
	if err == nil && options.GreyUnknown && reading.hasDrifted() {
		// Only the whole image shows that.
		reading.keepDriftUnknown()
		grid, err = decodeImage(file, reading)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", imagePath, err)
	}
	grid.Resolution, grid.Origin = meta.resolution, meta.origin
	loaded := &Map{Grid: grid, Image: imagePath, MidGrey: reading.midGrey()}
	loaded.GreyAsFree, loaded.Grey = reading.greyAsFree()
	if doubt := reading.wallsAsFree(); doubt != "" {
		meta.warnings = append(meta.warnings, doubt)
	}
	for _, warning := range meta.warnings {
		loaded.Warnings = append(loaded.Warnings, path+": "+warning)
	}
	return loaded, nil
}

// locateImage falls back on the YAML file's own folder, as savers often record a path on another machine.
func (m *metadata) locateImage(yamlPath string) (string, error) {
	dir := filepath.Dir(yamlPath)
	meant, found := textfile.Locate(dir, m.image)
	if found {
		return meant, nil
	}
	if beside, found := textfile.Locate(dir, filepath.Base(meant)); found {
		m.warnings = append(m.warnings, fmt.Sprintf("its image %s does not exist; using %s", m.image, beside))
		return beside, nil
	}
	// Renaming a saved pair leaves the old name inside the YAML file. It might be another map's image, so it is only offered.
	namesake := strings.TrimSuffix(filepath.Base(yamlPath), filepath.Ext(yamlPath)) + filepath.Ext(meant)
	if _, found := textfile.Locate(dir, namesake); found && filepath.Ext(meant) != "" {
		return "", fmt.Errorf("its image %s does not exist; if it was renamed, write \"image: %s\"", meant, namesake)
	}
	return "", fmt.Errorf("its image %s does not exist; put it there, or correct the \"image:\" line", meant)
}

func parseMetadata(text []byte) (*metadata, error) {
	document, err := textfile.ParseYAML(text)
	if err != nil {
		return nil, err
	}
	fields, err := document.Fields("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode")
	if err != nil {
		return nil, err
	}
	meta := &metadata{rule: rule{mode: modeTrinary}}
	for _, key := range []struct {
		name, example string
		read          func(textfile.Value) error
	}{
		{"image", "map.pgm", into(&meta.image, textfile.Value.Text)},
		{"resolution", "0.05", into(&meta.resolution, readResolution)},
		{"origin", "[0, 0, 0]", meta.readOrigin},
		{"negate", "0", into(&meta.negate, readSwitch)},
		{"occupied_thresh", "0.65", into(&meta.occupiedThresh, readThreshold)},
		{"free_thresh", "0.196", into(&meta.freeThresh, readThreshold)},
	} {
		value, err := fields.Required(key.name, key.example)
		if err == nil {
			err = key.read(value)
		}
		if err != nil {
			return nil, err
		}
	}
	if value, given := fields.Optional("mode"); given {
		if meta.mode, err = readMode(value); err != nil {
			return nil, err
		}
	} else if typo, found := fields.Misspelt("mode"); found {
		meta.warnings = append(meta.warnings, typo.Errorf("is ignored; did you mean \"mode\"?").Error())
	}
	if meta.mode != modeRaw && meta.freeThresh > meta.occupiedThresh {
		meta.warnings = append(meta.warnings, "free_thresh is above occupied_thresh, so dark grey counts as free; are the two swapped?")
	}
	return meta, nil
}

func into[T any](target *T, read func(textfile.Value) (T, error)) func(textfile.Value) error {
	return func(value textfile.Value) (err error) {
		*target, err = read(value)
		return err
	}
}

func readResolution(value textfile.Value) (float64, error) {
	resolution, err := value.Number()
	if err == nil && resolution <= 0 {
		err = value.Errorf("must be above 0, not %v; it is a pixel's side in metres, such as 0.05", resolution)
	}
	return resolution, err
}

// notANumber matches how C libraries, Python and YAML spell it.
var notANumber = pattern.Lazy(`(?i)^[-+]?(\.?nan(\(\w*\))?|1\.#(ind|qnan)0*)$`)

// readOrigin takes a yaw that is no number for 0. Savers write one for a map whose orientation was left all zeros.
func (m *metadata) readOrigin(value textfile.Value) error {
	if items, _ := value.List(); len(items) == 3 {
		if yaw, _ := items[2].Text(); notANumber().MatchString(yaw) {
			m.warnings = append(m.warnings, value.Errorf("has a yaw of %s, which is taken as 0; write 0 there", yaw).Error())
			x, errX := items[0].Number()
			y, errY := items[1].Number()
			m.origin = planner.Pose{X: x, Y: y}
			return cmp.Or(errX, errY)
		}
	}
	numbers, err := value.Numbers(3, 3, "[x, y, yaw]")
	if err == nil {
		m.origin = planner.Pose{X: numbers[0], Y: numbers[1], Yaw: numbers[2]}
	}
	return err
}

func readThreshold(value textfile.Value) (float64, error) {
	threshold, err := value.Number()
	if err == nil && (threshold < 0 || threshold > 1) {
		err = value.Errorf("must be a fraction from 0 to 1, not %v", threshold)
	}
	return threshold, err
}

func readSwitch(value textfile.Value) (bool, error) {
	text, err := value.Text()
	if err != nil {
		return false, err
	}
	switch strings.ToLower(text) {
	case "true", "yes", "on", "y":
		return true, nil
	case "false", "no", "off", "n":
		return false, nil
	}
	if number, err := textfile.Number(text); err == nil && number == math.Trunc(number) {
		return number != 0, nil
	}
	return false, value.Errorf("must be 0, 1, true or false, not %.40q", text)
}

func readMode(value textfile.Value) (string, error) {
	text, err := value.Text()
	modes := []string{modeTrinary, modeScale, modeRaw}
	if err == nil && !slices.Contains(modes, strings.ToLower(text)) {
		err = value.Errorf("cannot be %.40q; %s", text, spelling.Hint(text, modes))
	}
	return strings.ToLower(text), err
}

// saveNav2 writes a trinary map, or a raw one if the grid has graded values.
func saveNav2(path string, grid *planner.Grid) error {
	mode, shades := modeTrinary, map[int8]uint8{free: 254, occupied: 0, unknown: savedUnknown}
	if slices.ContainsFunc(grid.Data, func(value int8) bool { return value != free && value != occupied && value != unknown }) {
		mode, shades = modeRaw, nil
	}
	var shadeOf [256]uint8
	for value := range shadeOf {
		shadeOf[value] = uint8(value)
	}
	for value, shade := range shades {
		shadeOf[uint8(value)] = shade
	}
	picture := image.NewGray(image.Rect(0, 0, grid.Width, grid.Height))
	for y := range grid.Height {
		for x, value := range imageRow(grid, y) {
			picture.Pix[y*picture.Stride+x] = shadeOf[uint8(value)]
		}
	}
	imagePath := strings.TrimSuffix(path, filepath.Ext(path)) + ".png"
	if err := atomicfile.Write(imagePath, func(w io.Writer) error { return png.Encode(w, picture) }); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, fmt.Appendf(nil,
		"image: %q\nmode: %s\nresolution: %v\norigin: [%v, %v, %v]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
		filepath.Base(imagePath), mode, grid.Resolution, grid.Origin.X, grid.Origin.Y, grid.Origin.Yaw))
}
