package web

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"time"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

// FilmFile is the name under which a host offers its Film.
const FilmFile = "film"

// Film is a whole mission for the page's slider: the lines that a Scene would have sent, with their times between them, gzipped.
type Film []byte

// ShowFilm has the page fetch the film, if its number is not 0 and is new.
func ShowFilm(stage Stage, number int) { stage.Set("film", number) }

// Periods gives the time between a film's frames, and between its mission's reports of progress, that keep it to
// some megabytes however long the job and large the fleet.
func Periods(length time.Duration, robots int) (frame, progress time.Duration) {
	const mostFrames, mostPoses, framesToAReport = 4000, 200_000, 4
	frame = max(200*time.Millisecond, length/time.Duration(min(mostFrames, mostPoses/max(robots, 1))))
	return frame, min(framesToAReport*frame, 24*time.Hour)
}

// Camera films a mission that runs on a clock of its own.
type Camera struct {
	lookout Lookout
	painter *Painter
	reel    reel
	period  time.Duration
	due     time.Duration
}

// NewCamera takes a frame each period. The layers are as for NewPainter.
func NewCamera(period time.Duration, layers Layers) *Camera {
	c := &Camera{period: period, reel: reel{last: map[string][]byte{}}}
	c.reel.packer, _ = gzip.NewWriterLevel(&c.reel.packed, gzip.BestSpeed) // the level is valid
	c.painter = NewPainter(&c.reel, layers)
	return c
}

// Hear is as in Lookout.
func (c *Camera) Hear(topic string, message msgs.Message) { c.lookout.Hear(topic, message) }

// Log takes a line, with its time since the start.
func (c *Camera) Log(at time.Duration, level uint8, text string) {
	c.lookout.Log(at.Seconds(), level, text)
}

// Watch takes a frame if one is due.
func (c *Camera) Watch(at time.Duration, mission *node.Mission) {
	if at >= c.due {
		c.due = at + c.period
		c.shoot(at, c.lookout.Look(mission))
	}
}

// Finish takes the last frame, which shows all that is left, whether or not the job has ended.
func (c *Camera) Finish(at time.Duration, mission *node.Mission) Film {
	sight := c.lookout.Look(mission)
	sight.left = new(mission.Report().Missed)
	c.shoot(at, sight)
	_ = c.reel.packer.Close() // it writes to memory
	return c.reel.packed.Bytes()
}

func (c *Camera) shoot(at time.Duration, sight Sight) {
	fmt.Fprintf(c.reel.packer, `{"at":%.3f}`+"\n", at.Seconds())
	c.painter.Paint(sight)
}

// reel is a Stage that keeps everything.
type reel struct {
	packed bytes.Buffer
	packer *gzip.Writer
	last   map[string][]byte
}

func (r *reel) Set(part string, value any) {
	line := encode(part, value, false)
	// The page moves a robot evenly from one pose to the next, so it must see a standstill.
	if !bytes.Equal(line, r.last[part]) || part == partPoses {
		r.put(part, line)
	}
}

func (r *reel) Add(part string, value any) { r.put(part, encode(part, value, true)) }

func (r *reel) put(part string, line []byte) {
	r.last[part] = line
	_, _ = r.packer.Write(line) // it writes to memory
}
