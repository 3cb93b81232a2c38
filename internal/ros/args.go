package ros

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
)

// Args is a parsed command line. The zero value is an empty one.
type Args struct {
	// Other holds the words outside --ros-args ... --.
	Other []string

	remaps  []remap
	enclave string
	// sources are the -p and --params-file options, in order.
	sources            []parameterSource
	levels             []levelRule
	noRosout, noStderr bool
}

// levelRule sets the level of one logger, or of all if logger is empty.
type levelRule struct {
	logger string
	level  Level
}

var (
	optionsWithValue = []string{
		"-r", "--remap", "-p", "--param", "--params-file", "--log-level", "-e", "--enclave", "--log-config-file", "--log-file-name",
	}
	switches = []string{
		"--enable-rosout-logs", "--disable-rosout-logs", "--enable-stdout-logs", "--disable-stdout-logs",
		"--enable-external-lib-logs", "--disable-external-lib-logs",
	}
)

// ParseArgs reads the words after the program's name. It opens no file.
func ParseArgs(words []string) (Args, error) {
	var args Args
	inside := false
	for i := 0; i < len(words); i++ {
		var err error
		switch word := words[i]; {
		case word == "--ros-args":
			inside = true
		case !inside && strings.Contains(word, ":=") && !strings.HasPrefix(word, "-") && len(args.Other) == 0:
			// ROS still takes a bare rule as a remapping.
			err = args.addRemap(word)
		case !inside:
			args.Other = append(args.Other, word)
		case word == "--":
			inside = false
		case slices.Contains(switches, word):
			args.setSwitch(word)
		case !slices.Contains(optionsWithValue, word):
			err = unknownOption(word)
		case i+1 == len(words):
			err = fmt.Errorf("%s needs a value after it", word)
		default:
			i++
			err = args.setOption(word, words[i])
		}
		if err != nil {
			return Args{}, err
		}
	}
	return args, nil
}

func unknownOption(word string) error {
	if strings.Contains(word, ":=") {
		return fmt.Errorf("%q needs -p before it to set a parameter, or -r to remap a name", word)
	}
	return fmt.Errorf("%q is not a ROS argument; %s", word, spelling.Hint(word, slices.Concat(optionsWithValue, switches)))
}

func (a *Args) setSwitch(word string) {
	off := strings.HasPrefix(word, "--disable")
	switch {
	case strings.Contains(word, "rosout"):
		a.noRosout = off
	case strings.Contains(word, "stdout"):
		a.noStderr = off
	}
}

// setOption ignores log files, which only rcl's file logger uses.
func (a *Args) setOption(option, value string) error {
	switch option {
	case "-r", "--remap":
		return a.addRemap(value)
	case "-p", "--param":
		source, err := parseParameterRule(value)
		a.sources = append(a.sources, source)
		return err
	case "--params-file":
		a.sources = append(a.sources, parameterFile(value))
	case "-e", "--enclave":
		a.enclave = value
	case "--log-level":
		return a.addLevel(value)
	}
	return nil
}

func (a *Args) addRemap(rule string) error {
	parsed, err := parseRemap(rule)
	a.remaps = append(a.remaps, parsed)
	return err
}

func (a *Args) addLevel(rule string) error {
	logger, name, found := strings.Cut(rule, ":=")
	if !found {
		logger, name = "", rule
	}
	for level, known := range levelNames {
		if strings.EqualFold(name, known) {
			a.levels = append(a.levels, levelRule{logger, level})
			return nil
		}
	}
	return fmt.Errorf("--log-level %q is not a level: use debug, info, warn, error or fatal", name)
}
