package settings

import (
	"io"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func parseFlags(table Table, line string) (*pflag.FlagSet, error) {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	table.AddFlags(flags)
	return flags, flags.Parse(strings.Fields(line))
}

func TestFlagsWriteToTheVariables(t *testing.T) {
	_, table := newSample()
	if _, err := parseFlags(table, "--on --lane-width 2 --count 3 --wait 1m30s --source pose --names a,b --weights 1,2.5"); err != nil {
		t.Fatal(err)
	}
	const want = "on=true lane_width=2 count=3 wait=90 frame=map source=pose names=a,b weights=1,2.5"
	if got := table.String(); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFlagsRefuseWithTheReason(t *testing.T) {
	for line, want := range map[string]string{
		"--lane-width 0,5": `must be a number, not "0,5"`,
		"--lane-width 5m":  `must be a number, not "5m"`,
		"--lane-width inf": "must be from 0.1 to 10 m",
		"--on=perhaps":     "must be true or false",
		"--weights 1,x":    "must be a list of numbers",
	} {
		_, table := newSample()
		if _, err := parseFlags(table, line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

func TestAdoptDefaultsKeepsTheFlagsGiven(t *testing.T) {
	values, table := newSample()
	flags, err := parseFlags(table, "--lane-width 0.5")
	if err != nil {
		t.Fatal(err)
	}
	other, otherTable := newSample()
	other.width, other.count = 7, 7
	table.AdoptDefaults(otherTable, flags)
	if values.width != 0.5 || values.count != 7 {
		t.Errorf("got %+v", values)
	}
}
