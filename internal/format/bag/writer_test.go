package bag

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/msgs"
)

func TestWrittenBagReadsBack(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new", "run")
	w := must(Create(folder))
	long := &msgs.String{Data: strings.Repeat("x", chunkTarget)}
	w.Record(time.Unix(0, 7), "/latched", long, true)
	w.Record(time.Unix(0, 9), "/volatile", &msgs.String{}, false)
	w.Record(time.Unix(0, 8), "/latched", long, true)
	must(0, w.Close())

	payload := string(msgs.Marshal(long))
	wantRead(t, folder, []string{"/latched@7=" + payload, "/latched@8=" + payload, "/volatile@9=" + string(msgs.Marshal(&msgs.String{}))})

	var root map[string]struct {
		Version  int
		Paths    []string       `yaml:"relative_file_paths"`
		Start    map[string]int `yaml:"starting_time"`
		Duration map[string]int
		Topics   []struct {
			Topic topicMetadata `yaml:"topic_metadata"`
			Count int           `yaml:"message_count"`
		} `yaml:"topics_with_message_count"`
	}
	must(0, yaml.Unmarshal(must(os.ReadFile(filepath.Join(folder, metadataFile))), &root))
	got := root["rosbag2_bagfile_information"]
	if got.Version != 5 || got.Paths[0] != "run_0.mcap" || got.Start["nanoseconds_since_epoch"] != 7 || got.Duration["nanoseconds"] != 2 {
		t.Errorf("metadata = %+v", got)
	}
	for i, want := range []struct{ count, durability int }{{2, 1}, {1, 2}} {
		var qos []struct{ Durability int }
		must(0, yaml.Unmarshal([]byte(got.Topics[i].Topic.QoS), &qos))
		if got.Topics[i].Count != want.count || qos[0].Durability != want.durability {
			t.Errorf("topic %+v, want %+v", got.Topics[i], want)
		}
	}
}

func TestCreateNeverOverwrites(t *testing.T) {
	folder := folderOf(t, map[string][]byte{"mine": []byte("precious")})
	for _, path := range []string{folder, filepath.Join(folder, "mine")} {
		if _, err := Create(path); err == nil || !strings.Contains(err.Error(), "name a new folder") {
			t.Errorf("%s: error = %v, want advice to name a new folder", path, err)
		}
	}
	if files := snapshot(folder); len(files) != 1 || files["mine"] != "precious" {
		t.Errorf("the folder now holds %q", files)
	}
}

func TestDiscardRemovesOnlyWhatCreateMade(t *testing.T) {
	existing := t.TempDir()
	fresh := filepath.Join(existing, "run")
	must(Create(fresh)).Discard()
	must(Create(existing)).Discard()
	if _, err := os.Stat(fresh); !errors.Is(err, fs.ErrNotExist) || len(snapshot(existing)) > 0 {
		t.Errorf("left %q behind", snapshot(existing))
	}
}

func TestCloseReportsATopicOfTwoTypes(t *testing.T) {
	w := must(Create(t.TempDir()))
	w.Record(time.Time{}, "/a", &msgs.String{}, false)
	w.Record(time.Time{}, "/a", &msgs.Clock{}, false)
	if err := w.Close(); err == nil || !strings.Contains(err.Error(), "carries both") {
		t.Errorf("error = %v, want the clash named", err)
	}
}
