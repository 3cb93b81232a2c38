package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// showProgress returns a function to call with the share of the work done, from one goroutine at a time,
// and one that clears the bar away. The bar shows only on a terminal, and only once the wait is noticeable.
func showProgress(w io.Writer, label string) (update func(done float64), finish func()) {
	const steps, noticeable = 1000, 300 * time.Millisecond
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return func(float64) {}, func() {}
	}
	var bar *progressbar.ProgressBar
	began := time.Now()
	update = func(done float64) {
		if bar == nil && time.Since(began) > noticeable {
			bar = progressbar.NewOptions(steps,
				progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(label), progressbar.OptionSetWidth(20),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		if bar != nil {
			_ = bar.Set(min(int(done*steps), steps-1)) // a bar that cannot be drawn is no reason to stop
		}
	}
	return update, func() {
		if bar != nil {
			_ = bar.Finish()
		}
	}
}
