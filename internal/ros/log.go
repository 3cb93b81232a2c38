package ros

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// Level is a log line's severity.
type Level uint8

// The levels, numbered as in rcl_interfaces/msg/Log.
const (
	Debug Level = 10
	Info  Level = 20
	Warn  Level = 30
	Error Level = 40
	Fatal Level = 50
)

var levelNames = map[Level]string{Debug: "DEBUG", Info: "INFO", Warn: "WARN", Error: "ERROR", Fatal: "FATAL"}

const (
	rosoutDepth = 1000
	// complaintInterval spaces the warnings about a fault that recurs with every message.
	complaintInterval = 10 * time.Second
)

type logger struct {
	name    string
	level   Level
	console io.Writer
	rosout  dds.Writer
	mutex   *sync.Mutex
}

func newLogger(name string, args Args, console io.Writer) logger {
	l := logger{name: name, level: Info, console: console, mutex: new(sync.Mutex)}
	if args.noStderr {
		l.console = io.Discard
	}
	// The rule for the longest part of the logger's dotted name wins, and of equals the last.
	longest := 0
	for _, rule := range args.levels {
		if len(rule.logger) >= longest && (rule.logger == "" || strings.HasPrefix(name+".", rule.logger+".")) {
			l.level, longest = rule.level, len(rule.logger)
		}
	}
	return l
}

// Logf writes a line to the console and to /rosout. Any goroutine may call it.
func (n *Node) Logf(level Level, format string, args ...any) {
	l := &n.logger
	if level < l.level {
		return
	}
	// Text from peers ends up here: it must not forge a line, nor break readers that expect UTF-8.
	text := strings.Map(func(c rune) rune {
		if c < ' ' {
			return ' '
		}
		return c
	}, fmt.Sprintf(format, args...))
	stamp := msgs.NewTime(time.Now())

	l.mutex.Lock()
	defer l.mutex.Unlock()
	fmt.Fprintf(l.console, "[%s] [%d.%09d] [%s]: %s\n", levelNames[level], stamp.Sec, stamp.Nanosec, l.name, text)
	if l.rosout != nil {
		// There is nowhere left to report a failure.
		_, _ = l.rosout.Write(msgs.Marshal(&rosmsg.Log{Stamp: stamp, Level: uint8(level), Name: l.name, Msg: text}), dds.Identity{})
	}
}

// Complainf logs a warning, unless one with the same key was logged in the last few seconds.
func (n *Node) Complainf(key, format string, args ...any) {
	if last, ok := n.complaints[key]; !ok || time.Since(last) >= complaintInterval {
		n.complaints[key] = time.Now()
		n.Logf(Warn, format, args...)
	}
}
