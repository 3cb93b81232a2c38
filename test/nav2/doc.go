// Package nav2 runs whole jobs against the simulator's models of Nav2's controllers.
package nav2
