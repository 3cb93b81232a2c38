// Package version says which build of fleetcover is running.
package version

import "runtime/debug"

// Number is the release. It equals the version in package.xml.
const Number = "0.2.0"

// String is Number, with the commit when the build recorded it: "0.2.0 (1a2b3c4, modified)".
func String() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return Number
	}
	return describe(info.Settings)
}

func describe(build []debug.BuildSetting) string {
	var commit, state string
	for _, setting := range build {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value[:min(7, len(setting.Value))]
		case setting.Key == "vcs.modified" && setting.Value == "true":
			state = ", modified"
		}
	}
	if commit == "" {
		return Number
	}
	return Number + " (" + commit + state + ")"
}
