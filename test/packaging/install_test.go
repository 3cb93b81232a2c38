//go:build cyclone || fastdds

package packaging

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// shell runs a script in a folder, with the arguments as $1 and so on, and returns what it printed.
// It leaves out the build flags of this test run, which a user would not have.
func shell(t *testing.T, dir, script string, args ...string) string {
	t.Helper()
	command := exec.Command("bash", append([]string{"-ec", script, "bash"}, args...)...)
	command.Dir = dir
	var flags []string
	for flag := range strings.FieldsSeq(os.Getenv("GOFLAGS")) {
		if !strings.HasPrefix(flag, "-tags=") {
			flags = append(flags, flag)
		}
	}
	command.Env = append(command.Environ(), "GOFLAGS="+strings.Join(flags, " "))
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

// checkPlans has an installed command plan an installed sample map, far from the checkout.
func checkPlans(t *testing.T, command, maps string) {
	t.Helper()
	output := shell(t, t.TempDir(), `"$1" plan "$2/office.yaml" --fleet "$2/office-fleet.yaml" --effort fast`, command, maps)
	if !strings.Contains(output, "makespan") {
		t.Errorf("%s printed no plan:\n%s", command, output)
	}
}

// checkPrefix checks that an install tree has what `ros2 run` and `ros2 launch` look for.
func checkPrefix(t *testing.T, prefix string) {
	t.Helper()
	for _, program := range []string{"fleetcover", "fleetcover_node", "fleetcover_sim"} {
		if output := shell(t, prefix, `"lib/fleetcover/$1" --version`, program); !strings.Contains(output, version.Number) {
			t.Errorf("%s --version prints %q, want %s", program, output, version.Number)
		}
	}
	for _, file := range []string{
		"ament_index/resource_index/packages/fleetcover", "fleetcover/package.xml",
		"fleetcover/launch/planner.launch.xml", "fleetcover/launch/parameters.yaml", "fleetcover/launch/fleetcover.rviz",
	} {
		if _, err := os.Stat(filepath.Join(prefix, "share", file)); err != nil {
			t.Error(err)
		}
	}
	checkPlans(t, filepath.Join(prefix, "bin/fleetcover"), filepath.Join(prefix, "share/fleetcover/maps"))
}

func TestGoInstallFromAClone(t *testing.T) {
	root, dir := shareddata.ModuleRoot(t), t.TempDir()
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		t.Skip("this is not a git checkout")
	}
	shell(t, dir, `git clone --quiet --depth 1 "file://$1" clone; cd clone; CGO_ENABLED=0 GOBIN="$2" go install ./cmd/fleetcover`, root, dir)
	checkPlans(t, filepath.Join(dir, "fleetcover"), filepath.Join(dir, "clone/maps"))
}

// TestDependenciesOfEachRelease reads package.xml with the library that rosdep and colcon use.
func TestDependenciesOfEachRelease(t *testing.T) {
	const script = `import sys, catkin_pkg.package
package = catkin_pkg.package.parse_package(".")
package.evaluate_conditions({"ROS_DISTRO": sys.argv[1]})
print(*sorted(d.name for d in package.build_depends if d.evaluated_condition and d.name in ("fastdds", "fastrtps")))`
	for release, want := range map[string]string{"humble": "fastrtps", "jazzy": "fastrtps", "kilted": "fastdds", "lyrical": "fastdds", "rolling": "fastdds"} {
		if got := shell(t, shareddata.ModuleRoot(t), `/usr/bin/python3 -c "$1" "$2"`, script, release); got != want+"\n" {
			t.Errorf("under %s the package depends on %q, want %s", release, got, want)
		}
	}
}

func TestArchive(t *testing.T) {
	dir := t.TempDir()
	shell(t, dir, `"$1/scripts/dist.sh" .; mkdir prefix; tar -xzf fleetcover-*.tar.gz -C prefix --strip-components 1`, shareddata.ModuleRoot(t))
	checkPrefix(t, filepath.Join(dir, "prefix"))
}

func TestColconBuild(t *testing.T) {
	workspace := t.TempDir()
	// ament's modules belong to the system's Python, which a version manager may have hidden.
	output := shell(t, workspace, `colcon build --base-paths "$1" --cmake-args -DPython3_EXECUTABLE=/usr/bin/python3`, shareddata.ModuleRoot(t))
	prefix := filepath.Join(workspace, "install/fleetcover")
	checkPrefix(t, prefix)

	if os.Getenv("ROS_VERSION") == "2" {
		shell(t, workspace, `. install/setup.bash; /usr/bin/python3 -c "from fleetcover.msg import Plan; from fleetcover.action import Cover; Plan(); Cover.Goal()"`)
	} else if !strings.Contains(output, "interfaces are not generated") {
		t.Errorf("the build gives no notice that it left out the interfaces:\n%s", output)
	}
}
