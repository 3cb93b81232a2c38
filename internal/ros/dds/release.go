package dds

import "strings"

// Release is a ROS 2 distribution, as far as distributions differ for this node. Later ones compare greater.
type Release int

// The releases. Each stands also for its neighbours that behave like it.
const (
	// Unsourced is for an unset ROS_DISTRO. Its messages are Humble's.
	Unsourced Release = iota
	Humble
	Jazzy
	Kilted
	Lyrical
)

// releaseNamed takes a name that it does not know, such as rolling, for the newest release.
func releaseNamed(distribution string) Release {
	switch strings.ToLower(strings.TrimSpace(distribution)) {
	case "":
		return Unsourced
	case "foxy", "galactic", "humble":
		return Humble
	case "iron", "jazzy":
		return Jazzy
	case "kilted":
		return Kilted
	}
	return Lyrical
}
