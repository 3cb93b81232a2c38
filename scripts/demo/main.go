// Command demo runs the planner node and the simulated fleet as two processes that talk DDS on loopback.
// `make demo` builds both and runs it from the top of the repository.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/netns"
)

const planImage, drivenImage = "build/demo-plan.png", "build/demo-driven.png"

func main() {
	os.Exit(netns.Run(func() int {
		if err := demonstrate(); err != nil {
			fmt.Fprintln(os.Stderr, "demo:", err)
			return 1
		}
		return 0
	}))
}

func demonstrate() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()

	fmt.Println("Four robots sweep maps/office.yaml at 15 times real speed. r2 breaks down on the way.")
	planner := program(ctx, "bin/fleetcover_node", "--params-file", "launch/parameters.yaml",
		"-p", "robots:=[r1, r2, r3, r4]", "-p", "pose_source:=pose", "-p", "follow_path:=true", "-p", "use_sim_time:=true")
	fleet := program(ctx, "bin/fleetcover_sim",
		"-p", "map:=maps/office.yaml", "-p", "fleet:=maps/office-fleet.yaml", "-p", "fail:=r2@0.3", "-p", "time_scale:=15",
		"-p", "acceleration:=0.5", "-p", "turn_rate:=1.0",
		"-p", "exit_when_done:=true", "-p", "plan_image:="+planImage, "-p", "image:="+drivenImage)

	if err := planner.Start(); err != nil {
		return err
	}
	plannerEnded := make(chan error, 1)
	go func() {
		plannerEnded <- planner.Wait()
		cancel()
	}()
	fleetErr := fleet.Run()
	endedEarly := ctx.Err() != nil
	cancel()
	plannerErr := <-plannerEnded
	switch {
	case !planner.ProcessState.Success():
		return fmt.Errorf("the planner failed: %w", plannerErr)
	case endedEarly:
		return errors.New("stopped before the job was done")
	case fleetErr != nil:
		return fmt.Errorf("the fleet failed: %w", fleetErr)
	}
	fmt.Printf("\nPictures: %s and %s\n", planImage, drivenImage)
	return nil
}

// program prepares a ROS node, which is interrupted when ctx ends.
func program(ctx context.Context, path string, rosArgs ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, path, append([]string{"--ros-args"}, rosArgs...)...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	command.WaitDelay = 10 * time.Second
	return command
}
