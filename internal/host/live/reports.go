package live

import (
	"fmt"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/format/roomfile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/internal/view/reportpage"
	"github.com/fleetcover/fleetcover/node"
)

// reports is the state of report_file.
type reports struct {
	path, roomsPath string
	// told says that the job has been reported on since it last ended.
	told bool
	// writing is nil unless a report is being written, which takes too long for a tick.
	writing chan error
}

// prepareReports finds out at the start what would otherwise only fail hours later.
func (h *host) prepareReports() error {
	r := &h.reports
	if r.roomsPath != "" {
		frame, err := areafile.NewFrame(h.place)
		if err != nil {
			return err
		}
		var warnings []string
		if h.settings.Rooms, warnings, err = roomfile.Load(frame, r.roomsPath); err != nil {
			return fmt.Errorf("rooms_file: %w", err)
		}
		for _, warning := range warnings {
			h.ros.Logf(ros.Warn, "%s", warning)
		}
	}
	if r.path == "" {
		return nil
	}
	if err := reportpage.CheckName(r.path); err != nil {
		return fmt.Errorf("report_file %w", err)
	}
	inputs := []string{r.roomsPath, h.boundaryPath, h.settings.StateFile}
	for i, input := range inputs {
		inputs[i] = textfile.ExpandHome(input)
	}
	path := textfile.ExpandHome(r.path)
	if slices.Contains(inputs, path) { // the state file may not exist yet
		return fmt.Errorf("report_file: %s is another parameter's file; give each its own name", path)
	}
	if err := atomicfile.Check(path, inputs...); err != nil {
		return fmt.Errorf("report_file: %w", err)
	}
	return nil
}

// reportIfDone writes the report each time that the job ends.
func (h *host) reportIfDone() {
	r := &h.reports
	select {
	case err := <-r.writing:
		h.logReport(err)
	default:
	}
	if !h.mission.Done() {
		r.told = false
	} else if !r.told && r.writing == nil {
		r.told = true
		h.startReport()
	}
}

// reportLast waits for the report in hand, and writes one for a job that the node's end cuts short.
func (h *host) reportLast() {
	wait := func() {
		if h.reports.writing != nil {
			h.logReport(<-h.reports.writing)
		}
	}
	if wait(); !h.reports.told {
		h.startReport()
		wait()
	}
}

// jobReport leaves out the plans before the one that the robots set off on, which were trials or belong to an earlier job.
func (h *host) jobReport() node.Report {
	job := h.mission.Report()
	for len(job.Replans) > 1 && (job.Began.IsZero() || !job.Replans[1].At.After(job.Began)) {
		job.Replans = job.Replans[1:]
	}
	return job
}

func (h *host) startReport() {
	r := &h.reports
	if r.path == "" {
		return
	}
	job := h.jobReport()
	if job.Began.IsZero() || job.Map == nil {
		// No robot has moved, as after a restart on a finished job, whose report must stay.
		return
	}
	layers := render.Scene{
		Title: h.ros.Name() + ", " + job.Now.Format("2006-01-02 15:04 MST"), Boundary: h.settings.Boundary, Exclusions: h.settings.Exclusions,
	}
	if h.settings.UseSimTime {
		layers.Title = h.ros.Name()
	}
	r.writing = make(chan error, 1)
	go func(done chan<- error) {
		summary := reportfile.New(job, job.Began, job.Now, job.Rooms...)
		done <- reportpage.Save(textfile.ExpandHome(r.path), reportpage.Job{Summary: summary, Mission: job, Rooms: job.Rooms, Layers: layers})
	}(r.writing)
}

func (h *host) logReport(err error) {
	if h.reports.writing = nil; err != nil {
		h.ros.Logf(ros.Error, "report_file: %v", err)
	} else {
		h.ros.Logf(ros.Info, "wrote the report to %s", h.reports.path)
	}
}
