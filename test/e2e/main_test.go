//go:build cyclone && fastdds

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/netns"
)

func TestMain(m *testing.M) {
	if os.Getenv(asMonitorVariable) != "" {
		fmt.Fprintln(os.Stderr, runMonitor())
		os.Exit(1)
	}
	netns.Main(m)
}

// A vendor is a DDS implementation, named as in RMW_IMPLEMENTATION and in the peers' file names.
type vendor struct{ name, rmw string }

var (
	cyclone = vendor{"cyclone", "rmw_cyclonedds_cpp"}
	fastDDS = vendor{"fastdds", "rmw_fastrtps_cpp"}
	vendors = []vendor{cyclone, fastDDS}
)

func (v vendor) variable() string { return "RMW_IMPLEMENTATION=" + v.rmw }

var lastDomain atomic.Int32

// ownDomain keeps a test's processes apart from those of the tests running beside it.
// It wraps below the domains whose ports Linux hands out to other sockets.
func ownDomain() string { return fmt.Sprint("ROS_DOMAIN_ID=", 1+lastDomain.Add(1)%100) }

// A build makes programs in a folder under build/, the first time that a test asks for one.
type build struct {
	dir string
	run func() error
}

// ownTags gives the programs this test's transports, of whichever versions.
func ownTags() string {
	info, _ := debug.ReadBuildInfo()
	return "-tags=" + info.Settings[slices.IndexFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "-tags" })].Value
}

var (
	peers    = newBuild("peer", "make", "-C", "test/e2e/peer")
	programs = newBuild("e2e", "go", "build", ownTags(), "-o", "build/e2e/", "./cmd/fleetcover_node")
	// These exit with an error, which fails the test, if they have seen a data race.
	raceCheckedPrograms = newBuild("e2e-race", "go", "build", ownTags(), "-race", "-o", "build/e2e-race/",
		"./cmd/fleetcover_node", "./cmd/fleetcover_sim")
)

func newBuild(dir, tool string, args ...string) build {
	const root = "../.."
	return build{filepath.Join(root, "build", dir), sync.OnceValue(func() error {
		command := exec.Command(tool, args...)
		command.Dir = root
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("%v: %w (`make test` installs the tools needed)\n%s", command, err, output)
		}
		return nil
	})}
}

func (b build) path(t *testing.T, program string) string {
	t.Helper()
	if err := b.run(); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(b.dir, program)
}

func writeFile(t *testing.T, path string, content []byte) string {
	t.Helper()
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
