//go:build cyclone && linux

package compat

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

// patience is how long the nodes get to show all that was released. Only a break, or recording, waits it out.
const patience = time.Minute

// TestROSInterface runs the nodes in every mode that opens topics of its own. Each has a namespace,
// so that a relative name cannot pass for an absolute one.
func TestROSInterface(t *testing.T) {
	planner, simulator, lister := build(t, "fleetcover_node"), build(t, "fleetcover_sim"), buildLister(t)
	listing := start(t, lister)
	probe := rostest.NewNode(t, dds.Cyclone, "probe")
	reports := rostest.Collect[msgs.DiagnosticArray](t, probe, "/diagnostics")

	startNode := func(program, namespace string, parameters ...string) {
		args := []string{"--ros-args", "-r", "__ns:=/in_" + namespace}
		for _, parameter := range parameters {
			args = append(args, "-p", parameter)
		}
		start(t, program, args...)
	}
	floor := filepath.Join(t.TempDir(), "floor")
	run(t, build(t, "fleetcover"), "generate", "random", "--width=12", "--height=12", "--blocked=0", "--robots=1", "-o", floor+".yaml")
	for _, namespace := range []string{"default", "driving"} {
		startNode(simulator, namespace, "map:="+floor+".yaml", "fleet:="+floor+"-fleet.yaml")
	}
	startNode(planner, "default")
	startNode(planner, "driving", "robots:=[r1]", "pose_source:=pose", "follow_path:=true")
	for _, source := range []string{"tf", "amcl_pose", "odom"} {
		startNode(planner, source, "robots:=[r1]", "pose_source:="+source, "use_sim_time:=true")
	}

	parameters := facts{}
	for _, node := range []string{"coverage_planner", "simulated_fleet"} {
		addParameters(t, parameters, probe, node)
	}
	// The simulator does not start without these two, so their defaults cannot be seen.
	for _, subject := range []string{"simulated_fleet map", "simulated_fleet fleet"} {
		parameters[subject] = slices.DeleteFunc(parameters[subject], func(fact string) bool { return strings.HasPrefix(fact, "default=") })
	}
	guard(t, "parameters", parameters)

	wantedTopics, wantedKeys := released(t, "topics"), released(t, "diagnostics")
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); rostest.Spin(100*time.Millisecond, probe) {
		if *release == "" && wantedTopics.broken(topics(listing.String())) == nil && wantedKeys.broken(diagnostics(*reports)) == nil {
			break
		}
	}
	guard(t, "topics", topics(listing.String()))
	guard(t, "diagnostics", diagnostics(*reports))
}

// buildLister compiles the program that lists endpoints, with the flags that detect.sh found for Cyclone DDS.
func buildLister(t *testing.T) string {
	code, err := filepath.Abs("testdata/endpoints.c")
	rostest.Must(t, err)
	path := filepath.Join(t.TempDir(), "endpoints")
	run(t, "sh", "-c", `${CC:-cc} -Wall $CGO_CPPFLAGS "$0" $CGO_LDFLAGS -lddsc -o "$1"`, code, path)
	return path
}

// start runs a program until the test ends, and returns its output.
func start(t *testing.T, program string, args ...string) *rostest.Console {
	command, output := exec.Command(program, args...), new(rostest.Console)
	command.Env = append(os.Environ(), "RMW_IMPLEMENTATION=rmw_cyclonedds_cpp", "ROS_DOMAIN_ID=0")
	command.Stdout, command.Stderr = output, output
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	rostest.Must(t, command.Start())
	t.Cleanup(func() {
		_ = command.Process.Kill() // it may have ended already
		if _ = command.Wait(); command.ProcessState.Exited() {
			t.Errorf("%v ended early:\n%s", command, output)
		}
	})
	return output
}

var (
	// endpointLine parts a DDS topic into its kind, the test's namespace if it is in one, and the rest.
	endpointLine = regexp.MustCompile(`(?m)^(\w+) (reads|writes) (rt|rq|rr)(/in_\w+/)?(\S+) (\S+) (\S+ \S+)\n`)
	topicKinds   = map[string]string{"rt": "topic", "rq": "service", "rr": "service"}
)

// topics names each endpoint's node by the parameter service that its participant offers, other than
// those of the controllers that the simulator stands in for.
func topics(listing string) facts {
	endpoints, nodes, found := endpointLine.FindAllStringSubmatch(listing, -1), map[string]string{}, facts{}
	for _, match := range endpoints {
		if node, ok := strings.CutSuffix(match[5], "/list_parametersReply"); ok && match[2] == "writes" && !strings.Contains(node, "/") {
			nodes[match[1]] = node
		}
	}
	for _, match := range endpoints {
		verb, kind, name, ddsType, qos := match[2], topicKinds[match[3]], match[5], match[6], match[7]
		if node := nodes[match[1]]; node != "" {
			found.add(strings.Join([]string{node, verb, kind, name}, " "), "type="+ddsType, "qos="+qos)
		}
	}
	return found
}

func diagnostics(reports []*msgs.DiagnosticArray) facts {
	found := facts{}
	for _, report := range reports {
		for _, status := range report.Status {
			for _, value := range status.Values {
				found.add(status.Name, "key="+value.Key)
			}
		}
	}
	return found
}

// parameterTypes are indexed by a ParameterValue's Type, and name the field that holds its value.
var parameterTypes = []string{"Type", "Bool", "Integer", "Double", "String", "Bytes", "Bools", "Integers", "Doubles", "Strings"}

func addParameters(t *testing.T, found facts, probe rostest.Node, node string) {
	var (
		list      rosmsg.ListParametersResponse
		values    rosmsg.GetParametersResponse
		described rosmsg.DescribeParametersResponse
	)
	prefix := "/in_default/" + node
	rostest.Call(t, prefix+"/list_parameters", &rosmsg.ListParametersRequest{}, &list, probe)
	rostest.Call(t, prefix+"/get_parameters", &rosmsg.GetParametersRequest{Names: list.Names}, &values, probe)
	rostest.Call(t, prefix+"/describe_parameters", &rosmsg.DescribeParametersRequest{Names: list.Names}, &described, probe)
	for i, d := range described.Descriptors {
		subject, kind := node+" "+d.Name, parameterTypes[values.Values[i].Type]
		found.add(subject, "type="+kind, fmt.Sprint("default=", reflect.ValueOf(values.Values[i]).FieldByName(kind)))
		if !d.ReadOnly {
			found.add(subject, "settable")
		}
		found.add(subject, limits(d)...)
	}
}

var (
	// A list's range, and the words that a text may be, are stated only in prose: "all, max or a number from 1 to 64".
	statedRange  = regexp.MustCompile(`(?:a number )?from (\S+) to (\S+).*`)
	choiceDivide = regexp.MustCompile(`, | or `)
)

func limits(d rosmsg.ParameterDescriptor) (found []string) {
	var low, high any = math.Inf(-1), math.Inf(1)
	stated := statedRange.FindStringSubmatch(d.AdditionalConstraints)
	switch {
	case len(d.FloatingPointRange) > 0:
		low, high = d.FloatingPointRange[0].From, d.FloatingPointRange[0].To
	case len(d.IntegerRange) > 0:
		low, high = d.IntegerRange[0].From, d.IntegerRange[0].To
	case stated != nil:
		low, high = stated[1], stated[2]
	}
	for _, choice := range choiceDivide.Split(statedRange.ReplaceAllString(d.AdditionalConstraints, ""), -1) {
		if choice != "" {
			found = append(found, "takes="+choice)
		}
	}
	return append(found, fmt.Sprint("min=", low), fmt.Sprint("max=", high))
}
