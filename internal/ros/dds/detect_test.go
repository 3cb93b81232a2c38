package dds

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// detect runs detect.sh with a stand-in for the compilers, which succeeds if its arguments match a shell pattern.
func detect(t *testing.T, pattern, prefixes string, words ...string) (string, error) {
	compiler := filepath.Join(t.TempDir(), "compiler")
	if err := os.WriteFile(compiler, []byte(`case "$*" in `+pattern+`) exit 0 ;; esac; exit 1`), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.Command("./detect.sh", words...)
	command.Env = append(os.Environ(), "CC=sh "+compiler, "CXX=sh "+compiler, "AMENT_PREFIX_PATH="+prefixes,
		"CMAKE_PREFIX_PATH=", "FLEETCOVER_DDS=", "GOFLAGS=-trimpath", "CGO_LDFLAGS=")
	output, err := command.CombinedOutput()
	return string(output), err
}

func TestDetectPrefersASourcedInstall(t *testing.T) {
	prefix := t.TempDir()
	libraries := filepath.Join(prefix, "lib", "x86_64-linux-gnu")
	for _, err := range []error{
		os.MkdirAll(libraries, 0o700), os.Mkdir(filepath.Join(prefix, "include"), 0o700), os.WriteFile(filepath.Join(libraries, "libddsc.so"), nil, 0o600),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	prefixes := t.TempDir() + ":" + prefix
	if got, err := detect(t, "*", prefixes, "--list"); got != "fastdds system\ncyclone "+prefix+"\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	got, err := detect(t, "*-lddsc*", prefixes, "sh", "-c", `echo "$GOFLAGS;$CGO_LDFLAGS"`)
	if !strings.Contains(got, "-tags=cyclone;") || !strings.Contains(got, "-trimpath") || !strings.Contains(got, "-rpath,"+libraries) || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDetectSaysWhatToInstall(t *testing.T) {
	if got, err := detect(t, "never", "", "true"); err == nil || !strings.Contains(got, "libfastrtps-dev") {
		t.Errorf("got %q, %v", got, err)
	}
}
