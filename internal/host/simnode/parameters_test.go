package simnode

import (
	"path/filepath"
	"strings"
	"testing"
)

func officeParameters() *parameters {
	p := defaultParameters()
	p.mapPath, p.fleetPath = "../../../maps/office.yaml", "../../../maps/office-fleet.yaml"
	return p
}

func TestLoadReadsTheFleetAndItsScript(t *testing.T) {
	p := officeParameters()
	p.failures, p.obstacles = "r2@0.3  r4@0.5", "4,2,5,3@0.4"
	fleet, script, err := p.load(func(warning string) { t.Error(warning) })
	if err != nil {
		t.Fatal(err)
	}
	if len(fleet.Robots) != 4 || len(script.Failures) != 2 || script.Failures[1].Robot != "r4" || len(script.Obstacles) != 1 {
		t.Errorf("got %d robots and the script %+v", len(fleet.Robots), script)
	}
}

func TestLoadNamesWhatIsWrong(t *testing.T) {
	for _, c := range []struct{ name, value, want string }{
		{"map", "", "map:=MAP.yaml"},
		{"map", "absent.yaml", "absent.yaml"},
		{"fleet", "absent.yaml", "absent.yaml"},
		{"fail", "r2", "NAME@FRACTION"},
		{"fail", "r9@0.5", `no robot "r9"`},
		{"obstacle", "1,2@0.5", "X0,Y0,X1,Y1@FRACTION"},
		{"unmapped_obstacle", "1,2@0.5", "unmapped_obstacle: "},
		{"nav2_params", "absent.yaml", "nav2_params: "},
		{"image", "run.doc", "run.doc"},
		{"output", filepath.Join(t.TempDir(), "absent", "driven.json"), "absent"},
	} {
		p := officeParameters()
		if err := p.table().Set(c.name, c.value); err != nil {
			t.Fatal(err)
		}
		if _, _, err := p.load(func(string) {}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s:=%s gives %v, want an error with %q", c.name, c.value, err, c.want)
		}
	}
}

func TestOutputsNeverReplaceInputs(t *testing.T) {
	for name, value := range map[string]string{"output": "../../../maps/office-fleet.yaml", "image": "../../../maps/office.png"} {
		p := officeParameters()
		if err := p.table().Set(name, value); err != nil {
			t.Fatal(err)
		}
		if _, _, err := p.load(func(string) {}); err == nil || !strings.Contains(err.Error(), value) {
			t.Errorf("%s:=%s gives %v", name, value, err)
		}
	}
}
