package compat

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  (\S+)`)
	// flagLine finds a flag's shorthand, name, placeholder and default.
	flagLine = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)(?: (\S+))?  .*?(?:\(default (.*)\))?$`)
)

// The placeholders in the help text may be reworded, so a flag's type is recorded as values that it takes.
func TestFlags(t *testing.T) {
	program, record, now := build(t, "fleetcover"), released(t, "flags"), facts{}
	for commands := [][]string{nil}; len(commands) > 0; commands = commands[1:] {
		words := commands[0]
		command := strings.Join(append([]string{"fleetcover"}, words...), " ")
		help := run(t, program, slices.Concat(words, []string{"--help"})...)
		now.add(command)
		for _, child := range commandLine.FindAllStringSubmatch(section(help, "Available Commands"), -1) {
			commands = append(commands, slices.Concat(words, child[1:]))
		}
		for _, match := range flagLine.FindAllStringSubmatch(section(help, "Flags")+"\n"+section(help, "Global Flags"), -1) {
			shorthand, name, placeholder, fallback := match[1], match[2], match[3], match[4]
			subject := command + " " + name
			now.add(subject, "default="+fallback)
			if shorthand != "" {
				now.add(subject, "shorthand="+shorthand)
			}
			if placeholder == "" {
				now.add(subject, "switch")
				continue
			}
			now.add(subject, "valued")
			values := examples(placeholder)
			for _, fact := range record[subject] {
				if value, ok := strings.CutPrefix(fact, "takes="); ok && !slices.Contains(values, value) {
					values = append(values, value)
				}
			}
			for _, value := range values {
				// Values are parsed before the help is printed, and nothing else is done.
				if exec.Command(program, slices.Concat(words, []string{name, value, "--help"})...).Run() == nil {
					now.add(subject, "takes="+value)
				}
			}
		}
	}
	guard(t, "flags", now)
}

// section returns the lines of a help text between a heading and the next blank line.
func section(help, heading string) string {
	_, rest, _ := strings.Cut(help, "\n"+heading+":\n")
	lines, _, _ := strings.Cut(rest, "\n\n")
	return lines
}

var (
	numberWord = regexp.MustCompile(`^(N|K|P|METRES|SECONDS)$`)
	nameWord   = regexp.MustCompile(`NAME|FILE|DIR|TOPIC|FRAME|LIST|TEXT`)
	otherWord  = regexp.MustCompile(`[A-Z][A-Z_0-9]*`)
)

// examples makes values of the form that a placeholder shows: a=1,1,1 for NAME=X,Y[,YAW].
func examples(placeholder string) (values []string) {
	for form := range strings.SplitSeq(strings.NewReplacer("[", "", "]", "").Replace(placeholder), "|") {
		if numberWord.MatchString(form) {
			values = append(values, "0", "0.05", "0.5", "20")
		} else {
			values = append(values, otherWord.ReplaceAllString(nameWord.ReplaceAllString(form, "a"), "1"))
		}
	}
	return values
}
