package main

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/netns"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
)

// asNodeVariable makes the test executable run as the node.
const asNodeVariable = "FLEETCOVER_TEST_AS_NODE"

func TestMain(m *testing.M) {
	if os.Getenv(asNodeVariable) != "" {
		main()
	}
	netns.Main(m)
}

var middlewares = map[dds.Vendor]string{dds.FastDDS: "rmw_fastrtps_cpp", dds.Cyclone: "rmw_cyclonedds_cpp"}

// process is the node in a process of its own.
type process struct {
	*exec.Cmd
	log    *rostest.Console
	exited chan struct{}
}

func startNode(t testing.TB, vendor dds.Vendor, rosArgs string) *process {
	executable, err := os.Executable()
	rostest.Must(t, err)
	p := &process{Cmd: exec.Command(executable, strings.Fields("--ros-args -p effort:=fast "+rosArgs)...), log: new(rostest.Console), exited: make(chan struct{})}
	p.Env = append(os.Environ(), asNodeVariable+"=1", "RMW_IMPLEMENTATION="+middlewares[vendor], "ROS_DOMAIN_ID=0")
	p.Stderr = p.log
	rostest.Must(t, p.Start())
	go func() {
		_ = p.Wait() // the tests read the exit code
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = p.Process.Signal(syscall.SIGTERM) // it may have exited
		<-p.exited
		if t.Failed() {
			t.Logf("the node logged:\n%s", p.log)
		}
	})
	return p
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func TestCommandLine(t *testing.T) {
	for _, c := range []struct {
		words, variable string
		code            int
		stdout, stderr  string
	}{
		{words: "--help", stdout: "tool_width "},
		{words: "--version", stdout: "fleetcover_node " + version.Number},
		{words: "--tool-width 1", code: exitBadUsage, stderr: "--ros-args -p"},
		{words: "--ros-args -p", code: exitBadUsage, stderr: "needs a value"},
		{variable: "RMW_IMPLEMENTATION=rmw_zenoh_cpp", code: exitBadInput, stderr: "not supported"},
	} {
		var stdout, stderr strings.Builder
		code := run(t.Context(), strings.Fields(c.words), func(name string) string {
			if value, found := strings.CutPrefix(c.variable, name+"="); found {
				return value
			}
			return ""
		}, &stdout, &stderr)
		if code != c.code || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) || strings.Count(stderr.String(), "\n") > 1 {
			t.Errorf("%+v: exit %d, %q, %q", c, code, &stdout, &stderr)
		}
	}
}

func TestBadParametersStopTheNodeAtOnce(t *testing.T) {
	for rosArgs, want := range map[string]string{"-p tool_width:=-1": "-p tool_width", "-p robots:=[a,a]": "a", "-p robots:=[my-robot]": "my-robot"} {
		p := startNode(t, rostest.Vendors(t)[0], rosArgs)
		rostest.Await(t, "the node exits", p.hasExited)
		if log := p.log.String(); p.ProcessState.ExitCode() != exitBadInput || !strings.Contains(log, want) || strings.Count(log, "\n") != 1 {
			t.Errorf("%s gives %v: %s", rosArgs, p.ProcessState, log)
		}
	}
}
