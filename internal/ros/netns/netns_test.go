package netns

import (
	"errors"
	"net"
	"os"
	"os/exec"
	"testing"
)

const exitVariable = "NETNS_TEST_EXIT"

func TestMain(m *testing.M) {
	if os.Getenv(exitVariable) != "" {
		os.Exit(Run(func() int { return 7 }))
	}
	Main(m)
}

func TestOnlyLoopbackIsUp(t *testing.T) {
	if !Isolated() {
		t.Skip("this system allows no network namespace")
	}
	interfaces, err := net.Interfaces()
	if err != nil {
		t.Fatal(err)
	}
	var up []string
	for _, each := range interfaces {
		if each.Flags&net.FlagUp != 0 {
			up = append(up, each.Name)
		}
	}
	if len(up) != 1 || up[0] != "lo" {
		t.Errorf("interfaces that are up: %v, want only lo", up)
	}
}

func TestExitCodeLeavesTheNamespace(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command(self)
	command.Env = []string{exitVariable + "=1"}
	var exit *exec.ExitError
	if err := command.Run(); !errors.As(err, &exit) || exit.ExitCode() != 7 {
		t.Errorf("got %v, want exit status 7", err)
	}
}
