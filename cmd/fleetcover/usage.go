package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
)

// usageError is a command line that makes no sense, as against input that is bad.
type usageError struct {
	error
}

func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

func explainSubcommand(parent *cobra.Command, args []string) error {
	var names []string
	for _, child := range parent.Commands() {
		if child.IsAvailableCommand() {
			names = append(names, child.Name())
		}
	}
	if len(args) == 0 {
		return usageErrorf("name a command: %s", strings.Join(names, ", "))
	}
	return usageErrorf("unknown command %.40q; %s", args[0], spelling.Hint(args[0], names))
}

// oneArgument checks for a single argument, described as in "a map".
func oneArgument(what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return fmt.Errorf("name %s", what)
		case len(args) > 1:
			return fmt.Errorf("only %s is expected, but found %q; quote whatever holds a space, and repeat a flag for each value", what, args)
		}
		return nil
	}
}

// completeFiles has the shell offer files with these extensions for a command's one argument.
func completeFiles(extensions ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return extensions, cobra.ShellCompDirectiveFilterFileExt
	}
}

func explainFlagError(command *cobra.Command, err error) error {
	if args := command.Flags().Args(); command.HasSubCommands() && len(args) > 0 {
		return explainSubcommand(command, args) // the misspelt command is the news, not its flags
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if cause := invalid.Unwrap(); strings.HasPrefix(cause.Error(), "must ") {
			return fmt.Errorf("--%s %w", invalid.GetFlag().Name, cause)
		} else if number, ok := errors.AsType[*strconv.NumError](cause); ok && number.Func == "ParseInt" {
			return fmt.Errorf("--%s must be a whole number, not %.40q", invalid.GetFlag().Name, number.Num)
		}
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		typed := strings.TrimLeft(unknown.GetSpecifiedName(), "-")
		if letters := unknown.GetSpecifiedShortnames(); letters != "" {
			typed = letters
		}
		if _, err := strconv.ParseFloat(strings.Split(typed, ",")[0], 64); err == nil {
			return fmt.Errorf("-%s stands alone; write each value without spaces, as in a=1.5,-2", typed)
		}
		if nearest, found := spelling.Nearest(typed, names); found {
			return fmt.Errorf("%w; did you mean --%s?", err, nearest)
		}
	}
	return err
}
