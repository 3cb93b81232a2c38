// Command fleetcover plans coverage paths for a fleet of robots from map files and recorded bags, with no ROS installed.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // the first signal asks for the best plan so far; a second one kills
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
