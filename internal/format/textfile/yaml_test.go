package textfile

import (
	"cmp"
	"testing"
)

// readSpeed reads a document that is to have one key, top_speed.
func readSpeed(text string) (float64, error) {
	clean, _ := Decode([]byte(text))
	document, err := ParseYAML(clean)
	if err != nil {
		return 0, err
	}
	fields, err := document.Fields("top_speed")
	if err != nil {
		return 0, err
	}
	value, err := fields.Required("top_speed", "1")
	if err = cmp.Or(err, fields.RefuseUnknown()); err != nil {
		return 0, err
	}
	return value.Number()
}

func TestYAMLAsPeopleTypeIt(t *testing.T) {
	for _, text := range []string{
		"top_speed: 1.5", "Top-Speed: '1.5'", `{"TOP_SPEED": "1.5 "}`, "top_speed: “1.5”", "---\ntop_speed: 1.5\n---\n",
		"top_speed: 1.5 # vitesse \xe9lev\xe9e", "<<: {Top-Speed: 1.5}", "<<: {top_speed: 9}\ntop_speed: 1.5",
		"%YAML:1.0\n---\ntop_speed: 1.5", "%YAML 1.2\n---\ntop_speed: 1.5",
	} {
		if got, err := readSpeed(text); got != 1.5 || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestYAMLErrorsNameTheLineAndTheCure(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing":                           "only comments",
		"top_speed:1.5":                       "a space after the colon",
		"\ntop_sped: 1":                       `line 2: unknown key "top_sped"; did you mean "top_speed"?`,
		"top_speed: 1\ncolour: red":           `line 2: unknown key "colour"; use one of: top_speed`,
		"colour: red":                         `has no top_speed; add a line such as "top_speed: 1"`,
		"top_speed: 1\nTop_Speed: 2":          "line 2: Top_Speed is also given on line 1",
		"top_speed:":                          "line 1: top_speed is empty",
		"top_speed: [1]":                      "must be a single value",
		"top_speed: 1,5":                      "decimals with a point",
		"top_speed: 1\xb5":                    "save the file as UTF-8",
		"top_speed:\n\t- 1":                   "indent with spaces, not tabs as on line 2",
		"a:\n  b: 1\n\n  \tc: 2":              "not tabs as on line 4",
		"<<: [{top_speed: 1}]":                "line 1: << must name one mapping",
		"<<:\n  <<: {top_speed: 1}":           "line 2: << must name one mapping",
		"<<:\n  top_speed: 1\n  top_speed: 2": "line 3: top_speed is also given on line 2",
		`top_speed: "C:\maps"`:                "single quotes",
		"top_speed: 1\n---\ntop_speed: 2\n":   "line 3: a second YAML document",
	} {
		_, err := readSpeed(text)
		wantError(t, err, want)
	}
}
