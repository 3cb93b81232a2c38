//go:build cyclone && fastdds

package e2e

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience bounds every wait. It is reached only on failure, so it can suit the slowest machine.
const patience = 4 * time.Minute

// A transcript collects a process's output as lines.
type transcript struct {
	mutex   sync.Mutex
	lines   []string
	partial []byte
}

func (s *transcript) Write(output []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for piece := range bytes.Lines(output) {
		s.partial = append(s.partial, piece...)
		if line, complete := bytes.CutSuffix(s.partial, []byte("\n")); complete {
			s.lines, s.partial = append(s.lines, string(line)), nil
		}
	}
	return len(output), nil
}

func (s *transcript) from(first int) []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.lines[first:]
}

// A process is a program under test. It is killed when the test ends, and its output shown if that failed.
type process struct {
	t              *testing.T
	name           string
	command        *exec.Cmd
	input          io.WriteCloser
	stdout, stderr transcript
	ended          chan struct{}
	exitErr        error
}

func start(t *testing.T, env []string, program string, args ...string) *process {
	t.Helper()
	p := &process{t: t, name: filepath.Base(program), command: exec.Command(program, args...), ended: make(chan struct{})}
	p.command.Env = append(os.Environ(), env...)
	p.command.Stdout, p.command.Stderr = &p.stdout, &p.stderr
	p.command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	var err error
	if p.input, err = p.command.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		p.exitErr = p.command.Wait()
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() || testing.Verbose() {
			p.logOutput()
		}
	})
	return p
}

func (p *process) logOutput() {
	var text strings.Builder
	lines := p.lines()
	for i, line := range lines {
		// Cyclone reports every packet that it cannot send over a cut link, and of a monitor's reports the last tells enough.
		if !strings.Contains(line, "ddsi_udp_conn_write") && (!strings.HasPrefix(line, `{"Report":{`) || i == len(lines)-1) {
			fmt.Fprintf(&text, "\n%.300s", line)
		}
	}
	p.t.Logf("output of %s:%s", p.name, &text)
}

func (p *process) lines() []string {
	return append(append([]string(nil), p.stdout.from(0)...), p.stderr.from(0)...)
}

func (p *process) tell(format string, args ...any) {
	p.t.Helper()
	if _, err := fmt.Fprintf(p.input, format+"\n", args...); err != nil {
		p.t.Fatalf("writing to %s: %v", p.name, err)
	}
}

// matches returns the submatches of each line printed so far that matches pattern.
func (p *process) matches(pattern string) [][]string {
	expression := regexp.MustCompile(pattern)
	var found [][]string
	for _, line := range p.lines() {
		if match := expression.FindStringSubmatch(line); match != nil {
			found = append(found, match)
		}
	}
	return found
}

// await waits for a line that matches pattern and returns its submatches.
func (p *process) await(pattern string) []string {
	p.t.Helper()
	p.until("a line like "+pattern, func() bool { return len(p.matches(pattern)) > 0 })
	return p.matches(pattern)[0]
}

// until waits for a condition that the process is to bring about.
func (p *process) until(what string, holds func() bool) {
	p.t.Helper()
	deadline := time.After(patience)
	for !holds() {
		select {
		case <-time.After(50 * time.Millisecond):
		case <-p.ended:
			if !holds() {
				p.t.Fatalf("%s ended (%v) while the test waited for %s", p.name, p.exitErr, what)
			}
		case <-deadline:
			p.t.Fatalf("%s: waited %v for %s", p.name, patience, what)
		}
	}
}

// awaitExit waits for the process to end by itself, without error.
func (p *process) awaitExit() {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		p.t.Fatalf("%s did not end within %v", p.name, patience)
	}
	if p.exitErr != nil {
		p.t.Fatalf("%s: %v", p.name, p.exitErr)
	}
}

// interrupt presses Ctrl-C and expects a clean exit.
func (p *process) interrupt() {
	p.t.Helper()
	if err := p.command.Process.Signal(syscall.SIGINT); err != nil {
		p.t.Fatalf("interrupting %s: %v", p.name, err)
	}
	p.awaitExit()
}

func (p *process) kill() {
	_ = p.command.Process.Kill() // it may have ended already
	<-p.ended
}
