package compat

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const (
	module     = "github.com/fleetcover/fleetcover/"
	cgoPackage = "internal/ros/dds"
)

// layers run from the top down. Each is some folders, with all that is in them.
var layers = [][]string{
	{"cmd", "scripts"},
	{"internal/host"},
	{"internal/view"},
	{"internal/ros"},
	{"internal/format"},
	{"internal/mapgen"},
	{"node"},
	{"internal/settings"},
	{"internal/rosdata"},
	{"planner"},
	{"msgs"},
	{"internal/geom"},
	{"internal/base"},
}

// forTests may import anything, and only tests and they themselves may import them.
var forTests = []string{"test", "internal/testkit", "internal/ros/rostest", "planner/internal/graphtest", "planner/internal/benchgraph"}

func within(dir string, folders []string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(dir+"/", folder+"/") })
}

// depth counts the layers above a package. It is -1 for one that is in none.
func depth(dir string) int {
	return slices.IndexFunc(layers, func(folders []string) bool { return within(dir, folders) })
}

// layoutFaults parses the files itself, as `go list` would leave out those behind build tags.
func layoutFaults(tree fs.FS) (faults []string, err error) {
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata" || entry.Name() == "node_modules"):
			return fs.SkipDir
		case entry.IsDir() && (name == "build" || name == "dist"): // other tests write there meanwhile
			return fs.SkipDir
		case path.Ext(name) != ".go":
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		if dir := path.Dir(name); depth(dir) < 0 && !within(dir, forTests) {
			faults = append(faults, name+" is in no layer")
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, "\"`")
			if fault := importFault(name, imported); fault != "" {
				faults = append(faults, fmt.Sprintf("%s imports %s, %s", name, strings.TrimPrefix(imported, module), fault))
			}
		}
		return nil
	})
	return faults, err
}

func importFault(file, imported string) string {
	dir := path.Dir(file)
	target, ours := strings.CutPrefix(imported, module)
	switch {
	case imported == "C" && dir != cgoPackage:
		return "but only " + cgoPackage + " may use cgo"
	case !ours || strings.HasSuffix(file, "_test.go") || within(dir, forTests):
		return ""
	case within(target, forTests):
		return "which is only for tests"
	case depth(target) >= 0 && depth(target) < depth(dir):
		return "which is in a layer above it"
	}
	return ""
}

func TestImportsRunDownTheLayout(t *testing.T) {
	faults, err := layoutFaults(os.DirFS(checkout))
	if err != nil {
		t.Fatal(err)
	}
	for _, fault := range faults {
		t.Error(fault)
	}
}

func TestLayoutFaultsAreFound(t *testing.T) {
	for _, c := range []struct{ file, imported, want string }{
		{"node/a.go", module + "planner/treecover", ""},
		{"node/a.go", module + "node/internal/health", ""},
		{"node/a_test.go", module + "internal/host/sim", ""},
		{"test/bench/a.go", module + "internal/testkit/pass", ""},
		{"planner/internal/benchgraph/a.go", module + "internal/mapgen", ""},
		{"internal/ros/dds/a.go", "C", ""},
		{"planner/a.go", module + "node", "a layer above"},
		{"internal/rosdata/tf/a.go", module + "internal/ros", "a layer above"},
		{"cmd/fleetcover/a.go", module + "internal/testkit/pass", "only for tests"},
		{"internal/ros/a.go", module + "internal/ros/rostest", "only for tests"},
		{"internal/ros/a.go", "C", "cgo"},
		{"internal/nodes/a.go", "fmt", "no layer"},
		{"a.go", "fmt", "no layer"},
	} {
		faults, err := layoutFaults(fstest.MapFS{c.file: {Data: fmt.Appendf(nil, "//go:build fastdds\n\npackage a\nimport %q", c.imported)}})
		if got := strings.Join(faults, "\n"); err != nil || !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s importing %s: got %q, %v, want %q", c.file, c.imported, got, err, c.want)
		}
	}
}
