// Package env is what every part of a mission is given: the settings, the time, a log and a way to run tasks.
package env

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
)

// Host is the part of node.Host that is not about goals.
type Host interface {
	Publish(topic string, message msgs.Message, latched bool)
	Log(level uint8, text string)
	Run(job func())
}

// The levels of rcl_interfaces/Log.
const (
	Info  = 20
	Warn  = 30
	Error = 40
)

// Env is shared by the parts. Only the Mission sets its Clock.
type Env struct {
	Host
	Clock
	// Settings has the planner's options as fitted to the robots' controllers. Room is the part of their margin that the user gave.
	Settings settings.Mission
	Room     float64

	lastLines map[string]line
}

type line struct {
	text string
	at   time.Duration
}

// Context ends when the host is interrupted, if it says so. One that runs jobs inline has no other way to stop them.
func (e *Env) Context() context.Context {
	if host, ok := e.Host.(interface{ Context() context.Context }); ok {
		return host.Context()
	}
	return context.Background()
}

// Infof logs a line of information.
func (e *Env) Infof(format string, args ...any) { e.Log(Info, fmt.Sprintf(format, args...)) }

// Warnf logs a warning.
func (e *Env) Warnf(format string, args ...any) { e.Log(Warn, fmt.Sprintf(format, args...)) }

// Throttled logs a line, unless it was the last on its subject and was logged lately.
func (e *Env) Throttled(level uint8, subject, format string, args ...any) {
	const period = 10 * time.Second
	text := fmt.Sprintf(format, args...)
	if last := e.lastLines[subject]; last.text == text && e.Steady()-last.at < period {
		return
	}
	if e.lastLines == nil {
		e.lastLines = map[string]line{}
	}
	e.lastLines[subject] = line{text, e.Steady()}
	e.Log(level, text)
}

// Summary joins a few items and counts the rest.
func Summary(items []string) string {
	const most = 4
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
