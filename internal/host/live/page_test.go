package live

import (
	"bufio"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func TestThePageShowsThePlanAndItsTokenStaysSecret(t *testing.T) {
	const token = "open-sesame-0123456789"
	vendor, path := rostest.Vendors(t)[0], filepath.Join(t.TempDir(), "token")
	rostest.Must(t, os.WriteFile(path, []byte(token), 0o600))
	n := rostest.NewNode(t, vendor, nodeName, "-p", "effort:=fast", "-p", "web_listen:=127.0.0.1:0", "-p", "web_token_file:="+path)
	ended := make(chan error)
	go func() { ended <- Run(t.Context(), n.Node) }()
	t.Cleanup(func() { rostest.Must(t, <-ended) })

	peer := rostest.NewNode(t, vendor, "peer")
	rostest.Must(t, peer.Publish("map", rostest.Room(60), true))
	rostest.Must(t, peer.Publish("robot_poses", &msgs.PoseArray{Header: rostest.MapHeader, Poses: []msgs.Pose{msgs.NewPose(1, 1.5, 0)}}, true))
	rostest.Await(t, "there is a plan", func() bool { return n.Console.Has("plan 1") }, peer)
	url := regexp.MustCompile(`the page is at (\S+)`).FindStringSubmatch(n.Console.String())[1]
	ask := func(method, route, body string) *http.Response {
		request, err := http.NewRequestWithContext(t.Context(), method, url+route, strings.NewReader(body))
		rostest.Must(t, err)
		request.Header = http.Header{"Authorization": {"Bearer " + token}, "Content-Type": {"application/json"}}
		response, err := (&http.Client{Timeout: rostest.Patience}).Do(request)
		rostest.Must(t, err)
		t.Cleanup(func() { response.Body.Close() })
		return response
	}
	for _, bad := range [][2]string{{"command", `"explode"`}, {"start", `{"rooms": ["attic"]}`}, {"start", `{"zone": [[[]]]}`}, {"start", `{"passes": -1}`}} {
		if got := ask("POST", "api/"+bad[0], bad[1]).StatusCode; got != http.StatusUnprocessableEntity {
			t.Errorf("%s gives %d", bad, got)
		}
	}
	ask("POST", "api/command", `"pause"`)
	scene := ""
	for lines := bufio.NewReader(ask("GET", "api/scene", "").Body); !strings.Contains(scene, `"paused":true`); {
		line, err := lines.ReadString('\n')
		rostest.Must(t, err)
		scene += line
	}
	if !strings.Contains(scene, `"name":"robot1","path"`) || !strings.Contains(scene, `[[1000,1500,0]]`) {
		t.Errorf("the scene lacks the plan or the pose:\n%s", scene)
	}

	client, err := peer.NewParameterClient(nodeName)
	rostest.Must(t, err)
	parameters, asked := "", false
	rostest.Await(t, "the parameters are read", func() bool {
		asked = asked || client.Read(func(values map[string]any) { parameters = fmt.Sprint(values) })
		return parameters != ""
	}, peer)
	if !strings.Contains(parameters, path) || strings.Contains(parameters+scene+n.Console.String(), token) {
		t.Errorf("the token is in the parameters, the scene or the log, or its file is not a parameter:\n%s\n%s", parameters, n.Console)
	}
}
