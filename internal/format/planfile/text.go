package planfile

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

// Write writes the plan with one key a line and its coordinates packed, so that both people and programs can read it.
//
// The robots' paths and regions are nearly all of a large plan, and package json is slow at them.
// So it writes the rest, with a null for each, and they are put in afterwards.
func (p *Plan) Write(w io.Writer) error {
	frame := *p
	frame.Robots = slices.Clone(p.Robots)
	for i := range frame.Robots {
		frame.Robots[i].Path, frame.Robots[i].Region.Coordinates = nil, nil
	}
	compact, err := json.Marshal(frame)
	if err != nil {
		return err
	}
	rest, parts := LayOut(compact), make([]packer, len(p.Robots))
	// No string holds a key's closing quote, as its own are escaped.
	through := func(key string) (text []byte) {
		end := bytes.Index(rest, []byte(`"`+key+`": null`)) + len(key) + len(`"": `)
		text, rest = rest[:end], rest[end+len("null"):]
		return text
	}
	between := make([][2][]byte, len(parts))
	for i := range between {
		between[i] = [2][]byte{through("path"), through("coordinates")}
	}
	parallel.Each(len(parts), func(i int) { parts[i].addRobot(&p.Robots[i], between[i]) })
	for _, part := range parts {
		if part.err != nil {
			return part.err
		}
	}
	for _, part := range append(parts, packer{text: rest}) {
		if _, err := w.Write(part.text); err != nil {
			return err
		}
	}
	return nil
}

// packer writes coordinates exactly as package json does.
type packer struct {
	text []byte
	err  error
}

// addRobot adds a robot's path and region, each after some text.
func (p *packer) addRobot(r *Robot, before [2][]byte) {
	const likelyPoint = 18 // bytes
	points := len(r.Path)
	for _, polygon := range r.Region.Coordinates {
		for _, ring := range polygon {
			points += len(ring)
		}
	}
	p.text = append(make([]byte, 0, len(before[0])+len(before[1])+likelyPoint*points), before[0]...)
	addList(p, r.Path, p.addPoint)
	p.text = append(p.text, before[1]...)
	addList(p, r.Region.Coordinates, func(polygon orb.Polygon) {
		addList(p, polygon, func(ring orb.Ring) { addList(p, ring, p.addPoint) })
	})
}

func addList[T any](p *packer, list []T, add func(T)) {
	if list == nil {
		p.text = append(p.text, "null"...)
		return
	}
	p.text = append(p.text, '[')
	for i, item := range list {
		if i > 0 {
			p.text = append(p.text, ',')
		}
		add(item)
	}
	p.text = append(p.text, ']')
}

func (p *packer) addPoint(point orb.Point) {
	p.text = append(p.appendNumber(append(p.appendNumber(append(p.text, '['), point[0]), ','), point[1]), ']')
}

// appendNumber is quick for a whole number of millionths. With at most 15 digits, that is its shortest form.
func (p *packer) appendNumber(text []byte, value float64) []byte {
	const million = 1_000_000
	size := math.Abs(value)
	millionths := uint64(size*million + 0.5)
	if !(size < 1e9) || float64(int64(millionths))/million != size {
		number, err := json.Marshal(value)
		if err != nil {
			p.err = err
		}
		return append(text, number...)
	}
	if math.Signbit(value) {
		text = append(text, '-')
	}
	text = strconv.AppendUint(text, millionths/million, 10)
	if rest := millionths % million; rest > 0 {
		for text = append(text, '.'); rest > 0; rest = rest * 10 % million {
			text = append(text, '0'+byte(rest*10/million))
		}
	}
	return text
}

// LayOut starts a line at each key of compact JSON, down to the keys of a robot.
func LayOut(compact []byte) []byte {
	const deepest = 2 // objects
	text := make([]byte, 0, len(compact)+len(compact)/16)
	var open []byte
	inString := false
	for i := 0; i < len(compact); i++ {
		c := compact[i]
		text = append(text, c)
		switch {
		case inString && c == '\\':
			i++
			text = append(text, compact[i])
		case c == '"':
			inString = !inString
		case inString:
		case c == '{' || c == '[':
			open = append(open, c)
		case c == '}' || c == ']':
			open = open[:len(open)-1]
		case c == ':':
			text = append(text, ' ')
		}
		if inString || c != '{' && c != '[' && c != ',' {
			continue
		}
		startsKey, startsObject := open[len(open)-1] == '{', compact[i+1] == '{'
		if (startsKey || startsObject) && bytes.Count(open, []byte("{")) <= deepest {
			text = append(append(text, '\n'), bytes.Repeat([]byte("  "), len(open))...)
		}
	}
	return append(text, '\n')
}
