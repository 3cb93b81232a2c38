package ros

import (
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/fleetcover/fleetcover/msgs"
)

// maxNameLength leaves room in DDS's 255 bytes for the prefix and suffix of a service's topics.
const maxNameLength = 245

const (
	token    = `[A-Za-z_][A-Za-z0-9_]*`
	nameRule = "use letters, digits and underscores, with no digit first"
)

var (
	validToken    = regexp.MustCompile(`^` + token + `$`)
	validFullName = regexp.MustCompile(`^(/` + token + `)+$`)
	remapRule     = regexp.MustCompile(`^(?:(` + token + `):)??(?:(rostopic|rosservice)://)?([^:]+):=(.+)$`)
)

// nameKind is what a name belongs to, spelt as in a remapping rule.
type nameKind string

const (
	topicName   nameKind = "rostopic"
	serviceName nameKind = "rosservice"
)

// remap is one -r rule. An empty node or kind matches all.
type remap struct {
	node     string
	kind     nameKind
	from, to string
}

func parseRemap(rule string) (remap, error) {
	parts := remapRule.FindStringSubmatch(rule)
	if parts == nil {
		return remap{}, fmt.Errorf("%q is not a remapping: write FROM:=TO", rule)
	}
	r := remap{node: parts[1], kind: nameKind(parts[2]), from: parts[3], to: parts[4]}
	switch r.from {
	case "__node", "__name":
		r.from = "__node"
		if !validToken.MatchString(r.to) {
			return remap{}, fmt.Errorf("%q is not a node name: %s", r.to, nameRule)
		}
	case "__ns":
		if r.to != "/" && !validFullName.MatchString(r.to) {
			return remap{}, fmt.Errorf("%q is not a namespace: begin with /, and between slashes %s", r.to, nameRule)
		}
	default:
		anyNode := naming{name: "node", namespace: "/"}
		for _, name := range []string{r.from, r.to} {
			if _, err := anyNode.expand(name); err != nil {
				return remap{}, fmt.Errorf("cannot remap %s: %w", rule, err)
			}
		}
	}
	return r, nil
}

// naming is a node's place in the graph, from which its relative names follow.
type naming struct {
	name, namespace string
	remaps          []remap
}

func newNaming(defaultName string, remaps []remap) naming {
	n := naming{name: defaultName, namespace: "/", remaps: remaps}
	n.name = n.special("__node", n.name)
	n.namespace = n.special("__ns", n.namespace)
	return n
}

// As in ROS, the first rule that fits wins.
func (n naming) special(from, fallback string) string {
	for _, rule := range n.remaps {
		if rule.from == from && n.isAddressed(rule) {
			return rule.to
		}
	}
	return fallback
}

func (n naming) isAddressed(rule remap) bool { return rule.node == "" || rule.node == n.name }

func (n naming) fullName() string { return path.Join(n.namespace, n.name) }

func (n naming) loggerName() string { return strings.ReplaceAll(n.fullName()[1:], "/", ".") }

// expand makes a relative or private name absolute.
func (n naming) expand(name string) (string, error) {
	namespace := strings.TrimSuffix(n.namespace, "/")
	full := strings.NewReplacer("{node}", n.name, "{ns}", namespace, "{namespace}", namespace).Replace(name)
	switch {
	case full == "~" || strings.HasPrefix(full, "~/"):
		full = n.fullName() + full[1:]
	case !strings.HasPrefix(full, "/"):
		full = namespace + "/" + full
	}
	if len(full) > maxNameLength {
		return "", fmt.Errorf("%.40q... is too long for a ROS name: keep it, with its namespace, to %d characters", name, maxNameLength)
	}
	if !validFullName.MatchString(full) {
		return "", fmt.Errorf("%q is not a ROS name: between slashes, %s", name, nameRule)
	}
	return full, nil
}

// resolve expands a name and remaps it.
func (n naming) resolve(name string, kind nameKind) (string, error) {
	full, err := n.expand(name)
	if err != nil {
		return "", err
	}
	for _, rule := range n.remaps {
		if rule.from == "__node" || rule.from == "__ns" || !n.isAddressed(rule) || rule.kind != "" && rule.kind != kind {
			continue
		}
		if from, _ := n.expand(rule.from); from == full {
			return n.expand(rule.to)
		}
	}
	return full, nil
}

// ddsType turns pkg/msg/T into pkg::msg::dds_::T_.
func ddsType(message msgs.Message) string {
	scope, name := path.Split(message.TypeName())
	return strings.ReplaceAll(scope, "/", "::") + "dds_::" + name + "_"
}

// rosType is the inverse of ddsType.
func rosType(name string) string {
	return strings.NewReplacer("::dds_::", "/", "::", "/").Replace(strings.TrimSuffix(name, "_"))
}
