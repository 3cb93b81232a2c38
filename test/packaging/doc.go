// Package packaging tests each way to install the project: go install, the archive and colcon.
// `make test` installs the tools and runs these tests.
package packaging
