package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/host/replay"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

// serveFlags are mostly those of replay, of which a map uses the floor's and the robots'.
type serveFlags struct {
	replayFlags
	access web.Access
	// bagFlags names those that only a bag has a use for.
	bagFlags []string
}

func newServeCommand() *cobra.Command {
	f := &serveFlags{replayFlags: replayFlags{mission: node.DefaultSettings()}}
	command := &cobra.Command{
		Use:   "serve MAP|BAG",
		Short: "Plan by clicking, or watch a recording, in a browser",
		Long: `Serve the operator's page, until Ctrl-C.

With a MAP, as for plan, the page places robots, draws zones and keep-outs, edits rooms, plans, rehearses the job
and gives its files. Flags only set what it starts with. With a BAG, as for replay, it shows the recording.`,
		Example: `  # start from an empty floor
  fleetcover serve maps/office.yaml

  # for a phone on the same network
  openssl rand -hex 16 > token.txt
  fleetcover serve map.yaml --fleet fleet.yaml --listen 0.0.0.0:8080 --token-file token.txt

  # what did the robots do?
  fleetcover serve run/ --tool-width 0.6`,
		Args: oneArgument("a map file or a bag"),
		RunE: func(command *cobra.Command, args []string) error { return f.serve(command, args[0]) },
	}
	command.Flags().StringVar(&f.access.Listen, "listen", "127.0.0.1:8080", "serve at `HOST:PORT`; port 0 takes a free one, and any host but loopback needs --token-file")
	completeWords(command, "listen")
	addFileFlag(command, &f.access.TokenFile, "token-file", "", "have the page ask for the token in `FILE`")
	f.robots.register(command, &f.floor.options)
	f.floor.register(command)
	shared := flagNames(command)
	f.registerChoices(command)
	f.registerMission(command)
	f.bagFlags = slices.DeleteFunc(flagNames(command), func(name string) bool { return slices.Contains(shared, name) })
	return command
}

// isBag goes by the name, so that each kind of file is explained by its own reader.
func isBag(path string) bool {
	info, err := os.Stat(path)
	kind := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	return err == nil && info.IsDir() || filepath.Base(path) == "metadata.yaml" || slices.Contains([]string{"mcap", "db3", "bag", "zstd"}, kind)
}

func (f *serveFlags) serve(command *cobra.Command, path string) error {
	if path == "" {
		return usageErrorf("name a map file or a bag")
	}
	server, err := web.Listen(f.access)
	if errors.Is(err, web.ErrNeedsToken) {
		return usageErrorf("--listen %w; add --token-file FILE, or listen on 127.0.0.1", err)
	} else if err != nil {
		return err
	}
	defer server.Close()
	if isBag(path) {
		err = f.showRecording(command, server, path)
	} else {
		err = f.openDesk(command, server, path)
	}
	if err != nil {
		return err
	}
	f.floor.describe(command)
	fmt.Fprintf(command.OutOrStdout(), "the page is at %s (Ctrl-C stops it)\n", server.URL())
	defer context.AfterFunc(command.Context(), server.Close)()
	return server.Serve()
}

// showRecording films the whole bag first, so that one which cannot be played is refused as replay refuses it.
func (f *serveFlags) showRecording(command *cobra.Command, server *web.Server, path string) error {
	if err := f.checkUsage(command, path); err != nil {
		return err
	}
	if err := f.load(command, path); err != nil {
		return err
	}
	recording, err := readBag(command, path, f.choices.Wants)
	if err != nil {
		return err
	}
	defer recording.Close()
	film, err := f.film(command, recording)
	if _, isChoice := errors.AsType[replay.ChoiceError](err); isChoice {
		printContents(command.ErrOrStderr(), path, recording)
	}
	if err != nil {
		return err
	}
	web.ShowTitle(server, web.Recording, filepath.Base(path))
	web.ShowFilm(server, 1)
	server.Files(func(name string) ([]byte, error) {
		if name != web.FilmFile {
			return nil, fmt.Errorf("%.60q: %w", name, fs.ErrNotExist)
		}
		return film, nil
	})
	return nil
}

func (f *serveFlags) film(command *cobra.Command, recording *bag.Recording) (film web.Film, err error) {
	script, err := f.prepare(command, recording)
	if err != nil {
		return nil, err
	}
	var period time.Duration
	period, f.mission.ProgressPeriod = web.Periods(script.Length(), len(script.Fleet()))
	camera := web.NewCamera(period, web.Layers{Terrain: f.mission.Terrain, Boundary: f.mission.Boundary, Exclusions: f.mission.Exclusions})
	since := func(at time.Time) time.Duration {
		return time.Duration(secondsInto(recording, at) * float64(time.Second))
	}
	update, finish := showProgress(command.ErrOrStderr(), "replaying")
	defer finish()
	_, err = script.Play(command.Context(), f.mission, replay.Hooks{
		Progress: update,
		Record:   func(_ time.Time, topic string, message msgs.Message) { camera.Hear(topic, message) },
		Log:      func(at time.Time, level uint8, text string) { camera.Log(since(at), level, text) },
		Watch: func(at time.Time, mission *node.Mission, last bool) {
			if last {
				film = camera.Finish(since(at), mission)
			} else {
				camera.Watch(since(at), mission)
			}
		},
	})
	if err == nil {
		err = command.Context().Err()
	}
	return film, err
}
