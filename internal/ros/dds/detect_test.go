package dds

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// detect runs detect.sh with a stand-in for the compilers, which succeeds if its arguments match a shell pattern.
func detect(t *testing.T, pattern string, variables []string, words ...string) (string, error) {
	compiler := filepath.Join(t.TempDir(), "compiler")
	if err := os.WriteFile(compiler, []byte(`case "$*" in `+pattern+`) exit 0 ;; esac; exit 1`), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.Command("./detect.sh", words...)
	command.Env = append(os.Environ(), "CC=sh "+compiler, "CXX=sh "+compiler, "AMENT_PREFIX_PATH=", "ROS_DISTRO=", "RMW_IMPLEMENTATION=",
		"CMAKE_PREFIX_PATH=", "FLEETCOVER_DDS=", "GOFLAGS=-trimpath", "CGO_LDFLAGS=")
	command.Env = append(command.Env, variables...)
	output, err := command.CombinedOutput()
	return string(output), err
}

// install makes a prefix that holds a library, and returns it with the library's folder.
func install(t *testing.T, library string) (prefix, libraries string) {
	prefix = t.TempDir()
	libraries = filepath.Join(prefix, "lib", "x86_64-linux-gnu")
	for _, err := range []error{
		os.MkdirAll(libraries, 0o700), os.Mkdir(filepath.Join(prefix, "include"), 0o700), os.WriteFile(filepath.Join(libraries, library), nil, 0o600),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return prefix, libraries
}

func TestDetectPrefersASourcedInstall(t *testing.T) {
	prefix, libraries := install(t, "libddsc.so")
	prefixes := []string{"AMENT_PREFIX_PATH=" + t.TempDir() + ":" + prefix}
	if got, err := detect(t, "*", prefixes, "--list"); got != "fastdds system\ncyclone "+prefix+"\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	got, err := detect(t, "*-lddsc*", prefixes, "sh", "-c", `echo "$GOFLAGS;$CGO_LDFLAGS"`)
	if !strings.Contains(got, "-tags=cyclone;") || !strings.Contains(got, "-trimpath") || !strings.Contains(got, "-rpath,"+libraries) || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDetectTellsTheVersionsOfFastDDSApart(t *testing.T) {
	for library, want := range map[string]string{"libfastrtps.so": "-tags=fastdds,cyclone\n", "libfastdds.so": "-tags=fastdds,fastdds3,cyclone\n"} {
		prefix, _ := install(t, library)
		if got, err := detect(t, "*", []string{"AMENT_PREFIX_PATH=" + prefix}, "sh", "-c", `echo "$GOFLAGS"`); !strings.HasSuffix(got, want) || err != nil {
			t.Errorf("%s gives %q, %v", library, got, err)
		}
	}
}

func TestDetectWarnsWhenItLeavesOutWhatROSUses(t *testing.T) {
	for _, c := range []struct{ builds, variables, warning string }{
		{"*-lddsc*", "ROS_DISTRO=kilted", "leaves out Fast DDS, the default middleware of ROS 2 kilted"},
		{"*", "ROS_DISTRO=jazzy FLEETCOVER_DDS=cyclone", "Unset FLEETCOVER_DDS"},
		{"*-lfastrtps*", "ROS_DISTRO=jazzy RMW_IMPLEMENTATION=rmw_cyclonedds_cpp", "leaves out Cyclone DDS"},
		{"*-lfastdds*", "ROS_DISTRO=kilted", ""},
		{"*-lddsc*", "", ""},
	} {
		got, err := detect(t, c.builds, strings.Fields(c.variables), "true")
		if err != nil || !strings.Contains(got, c.warning) || strings.Contains(got, "WARNING") != (c.warning != "") {
			t.Errorf("%+v gives %q, %v", c, got, err)
		}
	}
}

func TestDetectSaysWhatToInstall(t *testing.T) {
	if got, err := detect(t, "never", nil, "true"); err == nil || !strings.Contains(got, "libfastrtps-dev") {
		t.Errorf("got %q, %v", got, err)
	}
}
