package main

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// eraseLine takes a progress bar off a terminal's current line.
const eraseLine = "\r\x1b[K"

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// showProgress returns a function to call with the share of the work done, and one that clears the bar away.
// The bar shows only on a terminal.
func showProgress(w io.Writer, label string) (update func(done float64), finish func()) {
	if !isTerminal(w) {
		return func(float64) {}, func() {}
	}
	return drawProgress(w, label)
}

// drawProgress draws by the clock and not on each update, so that a quick job shows nothing
// and a stage that reports nothing still shows its time passing.
func drawProgress(w io.Writer, label string) (update func(done float64), finish func()) {
	const steps, interval = 1000, 400 * time.Millisecond
	bar := progressbar.NewOptions(steps,
		progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(label), progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true))
	var step atomic.Int64
	var drawing sync.WaitGroup
	finished, ticks := make(chan struct{}), time.Tick(interval)
	drawing.Go(func() {
		for drawn := false; ; drawn = true {
			select {
			case <-ticks:
				_ = bar.Set64(step.Load()) // a bar that cannot be drawn is no reason to stop
				bar.Describe(label)        // draws it even if it has not moved
			case <-finished:
				if drawn {
					_, _ = io.WriteString(w, eraseLine)
				}
				return
			}
		}
	})
	update = func(done float64) {
		if done > 0 {
			step.Store(int64(min(done*steps, steps-1)))
		}
	}
	return update, sync.OnceFunc(func() {
		close(finished)
		drawing.Wait()
	})
}
