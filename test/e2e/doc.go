// Package e2e tests the built programs from outside, over real DDS.
//
// The tests import nothing of the planner or the node: they draw their own floors, talk through the
// peers in peer/ or the simulated fleet, and measure the results themselves. They follow a job by its
// topics, and read the log only where a message is the subject. They need both DDS vendors, so run
// them with `make test`, or alone with
//
//	internal/ros/dds/detect.sh go test -count=1 ./test/e2e
package e2e
