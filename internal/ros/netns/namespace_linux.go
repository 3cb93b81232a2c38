package netns

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

// stageVariable tells the restarted executable why it was started.
const (
	stageVariable = "FLEETCOVER_NETNS"
	stageProbe    = "probe"    // only find out whether a namespace works
	stageEntering = "entering" // in a new namespace, loopback still down
	stageInside   = "inside"
)

func init() {
	stage := os.Getenv(stageVariable)
	if stage != stageProbe && stage != stageEntering {
		return
	}
	if err := raiseLoopback(); err != nil {
		fmt.Fprintf(os.Stderr, "cannot bring loopback up: %v\n", err)
		os.Exit(1)
	}
	if stage == stageProbe {
		os.Exit(0)
	}
	_ = os.Setenv(stageVariable, stageInside) // fails only for a malformed name
}

// Isolated reports whether this process runs in a namespace made by Run.
// If so it may also create further namespaces and links.
func Isolated() bool {
	return os.Getenv(stageVariable) == stageInside
}

// rerunIsolated runs this executable again in a new namespace and returns its exit code.
// An error means that the program did not run.
func rerunIsolated() (int, error) {
	// The parent-death signal is tied to the thread that forks.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	// Some systems grant the namespace but not the right to configure it, so try before committing.
	ownUser := false
	if selfInNamespace(stageProbe, ownUser).Run() != nil {
		ownUser = true
		if err := selfInNamespace(stageProbe, ownUser).Run(); err != nil {
			return 0, err
		}
	}

	child := selfInNamespace(stageEntering, ownUser)
	child.Stdin, child.Stdout, child.Stderr = os.Stdin, os.Stdout, os.Stderr
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM, syscall.SIGQUIT)
	defer close(signals)
	defer signal.Stop(signals)
	if err := child.Start(); err != nil {
		return 0, err
	}
	go func() {
		for received := range signals {
			_ = child.Process.Signal(received) // the child may just have ended
		}
	}()
	return exitCode(child.Wait()), nil
}

// selfInNamespace prepares this executable to start in a new network namespace.
// With ownUser it also gets a user namespace in which it is root, which needs no privilege.
func selfInNamespace(stage string, ownUser bool) *exec.Cmd {
	command := exec.Command("/proc/self/exe")
	command.Args = os.Args
	command.Env = append(os.Environ(), stageVariable+"="+stage)
	command.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET, Pdeathsig: syscall.SIGKILL}
	if ownUser {
		command.SysProcAttr.Cloneflags |= syscall.CLONE_NEWUSER
		command.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}
		command.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}}
	}
	return command
}

func exitCode(waitErr error) int {
	if waitErr == nil {
		return 0
	}
	var exit *exec.ExitError
	if errors.As(waitErr, &exit) && exit.Exited() {
		return exit.ExitCode()
	}
	fmt.Fprintln(os.Stderr, waitErr)
	return 1
}

func raiseLoopback() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer unix.Close(socket)
	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	if err := unix.IoctlIfreq(socket, unix.SIOCGIFFLAGS, request); err != nil {
		return err
	}
	request.SetUint16(request.Uint16() | unix.IFF_UP)
	return unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
}
