package planfile

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

func TestWriteGivesWhatPackageJSONWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	path := orb.LineString{{0, math.Copysign(0, -1)}, {1e-6, -1e-7}, {999999999.999999, 1e9}, {1e21, 0.1}}
	for range 5000 {
		value := random.NormFloat64() * math.Pow(10, float64(random.IntN(18)-6))
		path = append(path, orb.Point{value, math.Round(value)}, orb.Point{coordinate(value), Figure(value)})
	}
	plan := &Plan{FrameID: `"path": null`, Robots: []Robot{
		{Name: `"coordinates": null\`, Path: path, Region: newGeometry(orb.MultiPolygon{{orb.Ring(path[:4]), {}}, nil})},
		{Name: "path"},
		{Path: orb.LineString{}, Times: []float64{1}, Region: newGeometry(orb.MultiPolygon{})},
	}}
	var got bytes.Buffer
	compact, _ := json.Marshal(plan)
	if err := plan.Write(&got); err != nil || !bytes.Equal(got.Bytes(), LayOut(compact)) {
		t.Errorf("the texts differ (%v)", err)
	}
	if path[0][0] = math.NaN(); plan.Write(io.Discard) == nil {
		t.Error("a coordinate that is no number was written")
	}
}
