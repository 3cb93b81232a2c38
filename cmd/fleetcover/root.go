package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fleetcover/fleetcover/internal/spelling"
	"github.com/fleetcover/fleetcover/internal/version"
)

// The exit codes.
const (
	exitOK          = 0
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "fleetcover",
		Short: "Share a floor among robots and give each a path that sweeps its share",
		Example: `  fleetcover generate office -o office.yaml --robots 4
  fleetcover plan office.yaml --fleet office-fleet.yaml -o plan.json --image plan.png`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(newPlanCommand())
	root.AddCommand(newSimulateCommand())
	root.AddCommand(newReplayCommand())
	root.AddCommand(newGenerateCommand())

	root.SetVersionTemplate("fleetcover {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-")) // a parameter's name works as a flag too
	})
	return root
}

// run is the whole program but for its signals. It returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.InitDefaultCompletionCmd() // after SetOut, as it keeps the writer
	began := false
	prepare(root, &began)

	command, err := root.ExecuteContextC(ctx)
	_, isUsage := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "error: interrupted before there was a result")
		return exitInterrupted
	case isUsage || !began:
		fmt.Fprintf(stderr, "error: %s (see %s --help)\n", oneLine(err.Error()), command.CommandPath())
		return exitBadUsage
	default:
		fmt.Fprintf(stderr, "error: %s\n", oneLine(err.Error()))
		return exitBadInput
	}
}

// prepare makes every command list its flags as declared, and note when its own work begins: whatever
// cobra refuses before that is bad usage. So is a missing or unknown subcommand, where cobra would succeed.
func prepare(command *cobra.Command, began *bool) {
	command.Flags().SortFlags = false
	if command.HasSubCommands() {
		command.Args, command.RunE = cobra.ArbitraryArgs, explainSubcommand
	}
	if work := command.RunE; work != nil {
		command.RunE = func(command *cobra.Command, args []string) error {
			*began = true
			return work(command, args)
		}
	}
	for _, child := range command.Commands() {
		prepare(child, began)
	}
}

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
		}
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		typed := strings.TrimLeft(unknown.GetSpecifiedName(), "-")
		if letters := unknown.GetSpecifiedShortnames(); letters != "" {
			typed = letters
		}
		if nearest, found := spelling.Nearest(typed, names); found {
			return fmt.Errorf("%w; did you mean --%s?", err, nearest)
		}
	}
	return err
}

// warnf tells the user of something that does not stop the command.
func warnf(command *cobra.Command, format string, args ...any) {
	fmt.Fprintf(command.ErrOrStderr(), "warning: %s\n", oneLine(fmt.Sprintf(format, args...)))
}

// oneLine keeps text from files out of the terminal's controls.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
