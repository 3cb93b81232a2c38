package keystore

import (
	"encoding/xml"
	"fmt"
	"os"
	"path"
	"strings"
)

// grant lists the DDS topics, or patterns, that an enclave may use.
type grant struct{ publish, subscribe []string }

type enclave struct {
	Path     string `xml:"path,attr"`
	Profiles []struct {
		Namespace string `xml:"ns,attr"`
		Node      string `xml:"node,attr"`
		Rules     []rule `xml:",any"`
	} `xml:"profiles>profile"`
}

// rule is a profile's <topics>, <services> or <actions>.
type rule struct {
	Verbs []xml.Attr `xml:",any,attr"`
	Names []string   `xml:",any"`
}

var (
	serviceRequests = []string{"rq%sRequest"}
	serviceReplies  = []string{"rr%sReply"}
	actionRequests  = []string{"rq%s/_action/send_goalRequest", "rq%s/_action/get_resultRequest", "rq%s/_action/cancel_goalRequest"}
	actionReplies   = []string{
		"rr%s/_action/send_goalReply", "rr%s/_action/get_resultReply", "rr%s/_action/cancel_goalReply", "rt%s/_action/feedback", "rt%s/_action/status",
	}
	// verbs gives what each of a policy's verbs grants, as formats for a full name.
	verbs = map[string]grant{
		"publish": {publish: []string{"rt%s"}}, "subscribe": {subscribe: []string{"rt%s"}},
		"request": {serviceRequests, serviceReplies}, "reply": {serviceReplies, serviceRequests},
		"call": {actionRequests, actionReplies}, "execute": {actionReplies, actionRequests},
	}
)

// readPolicy gives each enclave's grant. It knows only rules that allow.
func readPolicy(file string) (map[string]*grant, error) {
	var policy struct {
		List struct {
			Comment  string    `xml:",comment"`
			Enclaves []enclave `xml:"enclave"`
		} `xml:"enclaves"`
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	if err := xml.Unmarshal(text, &policy); err != nil {
		return nil, err
	}
	if policy.List.Comment != "" {
		return nil, fmt.Errorf("%s has a comment between enclaves, on which SROS 2 fails: move it inside one", file)
	}
	grants := map[string]*grant{}
	for _, enclave := range policy.List.Enclaves {
		granted := &grant{[]string{"ros_discovery_info"}, []string{"ros_discovery_info"}}
		grants[enclave.Path] = granted
		for _, profile := range enclave.Profiles {
			for _, r := range profile.Rules {
				if err := granted.add(r, profile.Namespace, profile.Node); err != nil {
					return nil, fmt.Errorf("%s: %w", file, err)
				}
			}
		}
	}
	return grants, nil
}

func (g *grant) add(r rule, namespace, node string) error {
	for _, verb := range r.Verbs {
		formats, known := verbs[verb.Name.Local]
		if !known || verb.Value != "ALLOW" {
			return fmt.Errorf("%s=%q is not understood", verb.Name.Local, verb.Value)
		}
		for _, name := range r.Names {
			if !path.IsAbs(name) {
				name = path.Join(namespace, strings.Replace(name, "~", node, 1))
			}
			for _, format := range formats.publish {
				g.publish = append(g.publish, fmt.Sprintf(format, name))
			}
			for _, format := range formats.subscribe {
				g.subscribe = append(g.subscribe, fmt.Sprintf(format, name))
			}
		}
	}
	return nil
}

// document is the grant as DDS permissions.
func (g *grant) document(enclave string) string {
	list := func(topics []string) string {
		return "<topics><topic>" + strings.Join(topics, "</topic>\n<topic>") + "</topic></topics>"
	}
	return fmt.Sprintf(`<dds><permissions><grant name="%[1]s"><subject_name>CN=%[1]s</subject_name>
<validity><not_before>2020-01-01T00:00:00</not_before><not_after>2200-01-01T00:00:00</not_after></validity>
<allow_rule>%s<publish>%s</publish><subscribe>%s</subscribe></allow_rule>
<default>DENY</default></grant></permissions></dds>
`, enclave, everyDomain, list(g.publish), list(g.subscribe))
}
