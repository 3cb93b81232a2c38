package palette

import (
	"math"
	"testing"
)

type matrix [3][3]float64

func (m matrix) times(v [3]float64) (product [3]float64) {
	for i, row := range m {
		product[i] = min(max(row[0]*v[0]+row[1]*v[1]+row[2]*v[2], 0), 1)
	}
	return product
}

// visions act on linear RGB. They are Machado, Oliveira and Fernandes's, at full severity.
var visions = map[string]matrix{
	"full":         {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	"protanopia":   {{0.152286, 1.052583, -0.204868}, {0.114503, 0.786281, 0.099216}, {-0.003882, -0.048116, 1.051998}},
	"deuteranopia": {{0.367322, 0.860646, -0.227968}, {0.280085, 0.672501, 0.047413}, {-0.011820, 0.042940, 0.968881}},
	"tritanopia":   {{1.255528, -0.076749, -0.178779}, {-0.078411, 0.930809, 0.147602}, {0.004733, 0.691367, 0.303900}},
}

// seen is a robot's colour in CIELAB.
func seen(robot int, vision matrix) (l, a, b float64) {
	c := Robot(robot)
	var linear [3]float64
	for i, value := range []uint8{c.R, c.G, c.B} {
		linear[i] = math.Pow((float64(value)/255+0.055)/1.055, 2.4)
	}
	xyz := matrix{{0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0177, 0.1095, 0.8728}}.times(vision.times(linear))
	x, y, z := math.Cbrt(xyz[0]), math.Cbrt(xyz[1]), math.Cbrt(xyz[2])
	return 116*y - 16, 500 * (x - y), 200 * (y - z)
}

func TestColourBlindPeopleCanTellTheDistinctColoursApart(t *testing.T) {
	// Okabe and Ito's seven colours, which were chosen for this, are 16.1 apart by the same measure.
	const least = 16
	for name, vision := range visions {
		for i := range Distinct {
			for k := range i {
				l1, a1, b1 := seen(i, vision)
				l2, a2, b2 := seen(k, vision)
				if apart := math.Hypot(l1-l2, math.Hypot(a1-a2, b1-b2)); apart < least {
					t.Errorf("with %s, robots %d and %d are only %.1f apart", name, k+1, i+1, apart)
				}
			}
		}
	}
}
