package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// serve runs the command until the test ends, and gives the page's address.
func serve(t *testing.T, args ...string) string {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	output, stdout := io.Pipe()
	var stderr strings.Builder
	code := make(chan int, 1)
	go func() {
		code <- run(ctx, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...), stdout, &stderr)
		stdout.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-code != exitOK {
			t.Errorf("serve failed: %s", &stderr)
		}
	})
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		t.FailNow()
	}
	return regexp.MustCompile(`http://\S+`).FindString(line)
}

func bodyOf(t *testing.T, response *http.Response, err error) []byte {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s (%v)", response.Status, body, err)
	}
	return body
}

// downloadJob makes an edit, waits for its plan, and unpacks the archive in a new working folder.
func downloadJob(t *testing.T, url, edit string) {
	t.Helper()
	response, err := http.Post(url+"api/edit", "application/json", strings.NewReader(edit))
	bodyOf(t, response, err)
	stream, err := http.Get(url + "api/scene")
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Body.Close()
	for lines, line := bufio.NewReader(stream.Body), ""; !strings.Contains(line, `"stage":"done"`); {
		if line, err = lines.ReadString('\n'); err != nil || strings.Contains(line, `"error"`) {
			t.Fatal(line, err)
		}
	}
	response, err = http.Get(url + "api/files/job.zip")
	packed := bodyOf(t, response, err)
	t.Chdir(t.TempDir())
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err == nil {
		err = os.CopyFS(".", archive)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheDownloadedCommandRepeatsTheDownloadedPlan(t *testing.T) {
	const box = `[[[[9, 9], [9, 10.5], [10.25, 10.5], [10.25, 9]]]]`
	maps := sample(t, "") + "/"
	for name, c := range map[string]struct {
		args []string
		edit string
	}{
		"rooms with odd names": {[]string{"office.yaml", "--fleet", "office-fleet.yaml", "--speed", "r2=0.4"}, `{
			"rooms": [{"name": "<b>it's $HOME, \"x\"", "passes": 2, "outline": [[[[0, 0], [6, 0], [6, 5], [0, 5]]]]},
				{"name": "-b", "outline": [[[[6, 8], [12, 8], [12, 14], [6, 14]]]]}, {"name": "c", "outline": [[[[12, 8], [16, 8], [16, 14]]]]}],
			"picked": ["-b", "<b>it's $HOME, \"x\""], "inOrder": true,
			"settings": {"lane_angle": "20deg", "acceleration": "0.5", "speed": "0", "open": "true", "seed": "7"}}`},
		"a mask with polygons, and Nav2": {
			[]string{"warehouse.yaml", "--keepout", "warehouse-keepout.yaml", "--terrain", "warehouse-terrain.yaml", "--zone", "warehouse-zone.geojson",
				"--fleet", "warehouse-mixed-fleet.yaml", "--nav2-params", "../launch/nav2_controller.yaml"},
			`{"keepouts": ` + box + `, "settings": {"effort": "fast", "tool_width": "1.2", "margin": "0.02"}}`},
		"a field in degrees": {[]string{"field.geojson", "--units", "degrees", "--tool-width", "3"},
			`{"keepouts": ` + box + `, "settings": {"effort": "fast", "tool_width": "5", "robot_radius": "1.5"}}`},
		"a grid": {[]string{"rooms.map", "--starts", "rooms.starts", "--effort", "fast"}, `{}`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(maps)
			// The server has read its paths, and the command must work from another folder.
			downloadJob(t, serve(t, c.args...), c.edit)
			want, err := os.ReadFile("plan.json")
			if err != nil || os.Remove("plan.json") != nil {
				t.Fatal(err)
			}
			words, err := exec.Command("sh", "-c", `fleetcover() { printf '%s\0' "$@"; }; . ./plan.sh`).Output()
			if err != nil {
				t.Fatal(err)
			}
			mustSucceed(t, strings.Split(strings.TrimSuffix(string(words), "\x00"), "\x00")...)
			if got, _ := os.ReadFile("plan.json"); !bytes.Equal(got, want) {
				t.Errorf("%q gives another plan:\n%.900s\nwant:\n%.900s", words, got, want)
			}
		})
	}
}

func TestServeRefusesWhatItCannotShow(t *testing.T) {
	office, local := sample(t, "office.yaml"), "--listen=127.0.0.1:0"
	inFolderWith(t, map[string]string{"short": "abc", "empty.mcap": ""})
	mustRefuse(t, exitBadUsage, "add --token-file", "serve", office, "--listen", "0.0.0.0:0")
	mustRefuse(t, exitBadInput, "at least 16", "serve", office, local, "--token-file", "short")
	mustRefuse(t, exitBadInput, "is not HOST:PORT", "serve", office, "--listen", "here")
	mustRefuse(t, exitBadUsage, "--at is for a bag", "serve", office, local, "--at", "5")
	mustRefuse(t, exitBadInput, "missing.yaml", "serve", "missing.yaml", local)
	mustRefuse(t, exitBadInput, "empty.mcap", "serve", "empty.mcap", local)
	mustRefuse(t, exitBadInput, "is in use", "serve", office, "--listen", strings.Trim(serve(t, office), "htp:/"))
}
