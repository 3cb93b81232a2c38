package desk

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/fleetfile"
	"github.com/fleetcover/fleetcover/internal/format/paramfile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/format/roomfile"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// The files that the page can download.
const (
	filePlan       = "plan.json"
	fileFleet      = "fleet.yaml"
	fileZone       = "zone.geojson"
	fileKeepout    = "keepout.geojson"
	fileRooms      = "rooms.geojson"
	fileParameters = "parameters.yaml"
	fileCommand    = "plan.sh"
	fileAll        = "job.zip"
)

// job is the desk at one moment.
type job struct {
	Setup
	Draft
	options planner.Options
	result  *planner.Result
}

func (d *desk) file(name string) ([]byte, error) {
	d.mutex.Lock()
	j, film := job{d.setup, d.draft, d.request.Options, d.result}, d.film
	d.mutex.Unlock()
	if name == web.FilmFile && film != nil {
		return film, nil
	}
	if name != fileAll && !slices.Contains(j.names(), name) {
		return nil, fmt.Errorf("%.60q: %w", name, fs.ErrNotExist)
	}
	var content bytes.Buffer
	err := j.write(&content, name)
	return content.Bytes(), err
}

// names lists the files that have something to hold.
func (j job) names() (names []string) {
	if len(j.Robots) > 0 {
		names = []string{filePlan, fileCommand, fileFleet, fileParameters}
	}
	if len(j.Zones) > 0 {
		names = append(names, fileZone)
	}
	if len(j.Keepouts) > 0 {
		names = append(names, fileKeepout)
	}
	if len(j.Rooms) > 0 {
		names = append(names, fileRooms)
	}
	return names
}

func (j job) write(w io.Writer, name string) (err error) {
	switch name {
	case filePlan:
		if j.result == nil {
			return errNoPlan
		}
		return planfile.New(j.result, j.options, planfile.DefaultFrame).Place(j.Datum).Write(w)
	case fileFleet:
		_, err = w.Write(fleetfile.Text(j.fleet()))
	case fileZone:
		return areafile.Write(w, j.Zones)
	case fileKeepout:
		return areafile.Write(w, j.Keepouts)
	case fileRooms:
		return roomfile.Write(w, j.Rooms)
	case fileParameters:
		return j.writeParameters(w)
	case fileCommand:
		_, err = fmt.Fprintf(w, "#!/bin/sh\n# Repeats the plan. Run it in the folder that has the other downloads.\n%s\n", j.command())
	case fileAll:
		return j.writeArchive(w)
	}
	return err
}

func (j job) command() string {
	words := slices.Concat(j.Inputs, []string{"--fleet=" + fileFleet})
	if len(j.Zones) > 0 {
		words = append(words, "--zone="+fileZone)
	}
	if len(j.Keepouts) > 0 {
		words = append(words, "--keepout="+fileKeepout)
	}
	if len(j.Rooms) > 0 {
		words = append(words, "--rooms="+fileRooms)
	}
	for _, name := range j.Picked {
		words = append(words, "--room="+name)
	}
	if j.InOrder {
		words = append(words, "--in-order")
	}
	words = slices.Concat(words, j.flags(), []string{"--output=" + filePlan})
	for i, word := range words {
		words[i] = quoted(word)
	}
	return "fleetcover plan " + strings.Join(words, " \\\n  ")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quoted keeps a word from meaning anything to a shell.
func quoted(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// errNotForNode is a draft that plans, and that the node would refuse.
var errNotForNode = errors.New("the node cannot take this fleet")

func (j job) writeParameters(w io.Writer) (err error) {
	values, fleet := node.DefaultSettings(), j.fleet()
	// The node fits itself to Nav2, so it gets the settings as they were given.
	if values.Planner, err = j.givenOver(values.Planner); err != nil {
		return err
	}
	for _, r := range fleet {
		values.Robots = append(values.Robots, r.Name)
	}
	values.Speeds, values.Accelerations, values.TurnRates = settings.LimitLists(fleet, j.options.Speed)
	if slices.ContainsFunc(fleet, func(r planner.Robot) bool { return r.Runtime > 0 || r.ChargeTime > 0 }) {
		values.Runtimes, values.ChargeTimes = settings.BatteryLists(fleet)
	}
	values.Rooms, values.RoomNames, values.Planner.InOrder = j.Rooms, j.Picked, j.InOrder
	if err := values.Validate(); err != nil {
		return fmt.Errorf("%w: %w", errNotForNode, err)
	}
	given := slices.DeleteFunc(settings.Planner(&values.Planner), func(s settings.Setting) bool {
		return j.Settings[s.Name] == "" && (s.Name != "in_order" || !j.InOrder)
	})
	if len(j.Rooms) > 0 {
		given = append(given, settings.String("rooms_file", new(fileRooms), "the downloaded rooms; give the whole path unless the node starts in their folder"))
	}
	ofFleet := slices.DeleteFunc(settings.Node((*settings.Mission)(&values)), func(s settings.Setting) bool {
		return s.Type != settings.TypeFloats && s.Type != settings.TypeStrings && s.Name != "pose_source" && s.Name != "follow_path"
	})
	head := "# Parameters of the coverage planner. Pass this file with --ros-args --params-file.\n"
	if len(j.Zones)+len(j.Keepouts) > 0 {
		head += "# Zones and keep-outs are not parameters: the node takes them from ~/zone and keepout_filter_mask.\n"
	}
	_, err = fmt.Fprintf(w, "%s%s", head, paramfile.Text(slices.Concat(given, ofFleet, j.Parameters)))
	return err
}

func (j job) writeArchive(w io.Writer) error {
	if j.result == nil {
		return errNoPlan
	}
	archive := zip.NewWriter(w)
	for _, name := range j.names() {
		var content bytes.Buffer
		if err := j.write(&content, name); errors.Is(err, errNotForNode) {
			continue
		} else if err != nil {
			return err
		}
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()}
		if header.SetMode(0o644); name == fileCommand {
			header.SetMode(0o755)
		}
		entry, err := archive.CreateHeader(header)
		if err == nil {
			_, err = content.WriteTo(entry)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}
