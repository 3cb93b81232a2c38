package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fleetcover/fleetcover/internal/base/version"
)

// The exit codes.
const (
	exitOK          = 0
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

type subcommand struct {
	name  string
	build func() *cobra.Command
}

var subcommands = []subcommand{
	{"plan", newPlanCommand}, {"serve", newServeCommand}, {"simulate", newSimulateCommand},
	{"replay", newReplayCommand}, {"rooms", newRoomsCommand}, {"generate", newGenerateCommand},
}

// newRootCommand holds the command that args begin with, or all of them. The others' flags would take a tenth of a small plan's time.
func newRootCommand(args ...string) *cobra.Command {
	root := &cobra.Command{
		Use:   "fleetcover",
		Short: "Share a floor among robots and give each a path that sweeps its share",
		Example: `  fleetcover generate office -o office.yaml --robots 4
  fleetcover plan office.yaml --fleet office-fleet.yaml -o plan.json --image plan.png`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	wanted := subcommands
	if i := slices.IndexFunc(wanted, func(c subcommand) bool { return len(args) > 0 && c.name == args[0] }); i >= 0 {
		wanted = wanted[i : i+1]
	}
	for _, c := range wanted {
		root.AddCommand(c.build())
	}

	root.SetVersionTemplate("fleetcover {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-")) // a parameter's name works as a flag too
	})
	return root
}

// run is the whole program but for its signals. It returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand(args...)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.InitDefaultCompletionCmd() // after SetOut, as it keeps the writer
	began := false
	prepare(root, &began)

	command, err := root.ExecuteContextC(ctx)
	_, isUsage := errors.AsType[usageError](err)
	switch {
	case len(args) == 0:
		root.SetOut(stderr)
		_ = root.Help() // it reports its own failure
		return exitBadUsage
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

// warnf tells the user of something that does not stop the command.
func warnf(command *cobra.Command, format string, args ...any) {
	if isTerminal(command.ErrOrStderr()) {
		fmt.Fprint(command.ErrOrStderr(), eraseLine)
	}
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
