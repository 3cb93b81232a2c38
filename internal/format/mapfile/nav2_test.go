package mapfile

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

func edited(pairs ...string) string {
	return strings.NewReplacer(pairs...).Replace(plainYAML)
}

func TestYAMLAsPeopleSaveIt(t *testing.T) {
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune(edited("\n", "\r\n", "map.pgm", "Étage 1/plan final.pgm"))) {
		wide += string([]byte{byte(unit), byte(unit >> 8)})
	}
	for text, warning := range map[string]string{
		plainYAML:                       "",
		"\ufeff" + edited("\n", "\r\n"): "",
		wide:                            "",
		edited("0.05", `"0.05"`, "-1.5", "'-1.5'", "negate: 0", `negate: "0"`): "",
		strings.ToUpper(plainYAML) + "MODE: Trinary":                           "",
		edited("map.pgm", `.\Étage 1\plan final.pgm`):                          "",
		edited("negate: 0", "negate: False") + "saved_by: someone\n":           "",
		edited("[-1.5, 2, 0.5]", "\n- -1.5\n- 2\n- 0.5"):                       "",
		edited("map.pgm", `C:\Users\me\map.pgm`):                               "does not exist; using ",
		edited("map.pgm", "/no/such/robot/map.pgm"):                            "does not exist; using ",
		plainYAML + "mdoe: scale":                                              `line 7: mdoe is ignored; did you mean "mode"?`,
	} {
		dir := t.TempDir()
		writeFile(t, dir, "map.pgm", plainPGM)
		writeFile(t, dir, "Étage 1/plan final.pgm", plainPGM)
		got := mustLoad(t, writeFile(t, dir, "Carte é.YAML", text), Options{})
		warned := strings.Join(got.Warnings, "\n")
		if !reflect.DeepEqual(got.Grid, plainGrid()) || !strings.Contains(warned, warning) || warning == "" && warned != "" {
			t.Errorf("%q: got %+v and warnings %q", text, got.Grid, warned)
		}
	}
}

func TestBadYAML(t *testing.T) {
	for text, want := range map[string]string{
		edited("resolution", "resoluton"): `line 2: unknown key "resoluton"; did you mean "resolution"?`,
		edited("negate: 0\n", ""):         `add a line such as "negate: 0"`,
		edited("map.pgm", ""):             "line 1: image is empty",
		edited("map.pgm", "other.pgm"):    "other.pgm does not exist",
		edited("0.05", "0"):               "resolution must be above 0",
		edited("0.05", "0,05"):            "decimals with a point",
		edited(", 0.5]", "]"):             "line 3: origin must be [x, y, yaw]",
		edited("-1.5", "-1,5"):            "points for decimals",
		edited("0.5]", ".inf]"):           "item 3 of origin must be a finite number",
		edited("negate: 0", "negate: x"):  "must be 0, 1, true or false",
		edited("0.65", "65"):              "occupied_thresh must be a fraction from 0 to 1",
		plainYAML + "mode: ternary":       `did you mean "trinary"?`,
	} {
		_, err := Load(writeFile(t, t.TempDir(), "map.yaml", text), Options{})
		wantError(t, err, want)
	}
}

func TestSwappedThresholdsGetAWarning(t *testing.T) {
	meta, err := parseMetadata([]byte(edited("0.65", "0.196", "0.196", "0.65")))
	if err != nil || len(meta.warnings) != 1 || !strings.Contains(meta.warnings[0], "swapped") {
		t.Errorf("got %+v, %v", meta, err)
	}
}

func FuzzMetadata(f *testing.F) {
	f.Add([]byte(plainYAML))
	f.Add([]byte("a: &a {negate: yes, <<: *a}\n<<: *a\nmode: RAW\n" + edited("negate: 0\n", "")))
	f.Fuzz(func(t *testing.T, content []byte) {
		text, err := textfile.Decode(content)
		if err != nil {
			return
		}
		meta, err := parseMetadata(text)
		if err == nil && !(meta.image != "" && meta.resolution > 0 && meta.freeThresh >= 0 && meta.occupiedThresh <= 1) {
			t.Errorf("accepted %+v", meta)
		}
	})
}

func TestARenamedImageIsOffered(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "cellar.pgm", plainPGM)
	_, err := Load(writeFile(t, dir, "cellar.yaml", plainYAML), Options{})
	if err == nil || !strings.Contains(err.Error(), `map.pgm does not exist; if it was renamed, write "image: cellar.pgm"`) {
		t.Errorf("got %v", err)
	}
}
