// Command fleetcover plans coverage paths for a fleet of robots from map files and recorded bags, with no ROS installed.
package main

import "os"

func main() {
	os.Exit(run(untilInterrupted(os.Stderr), os.Args[1:], os.Stdout, os.Stderr))
}
