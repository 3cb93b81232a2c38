package bag

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

const metadataFile = "metadata.yaml"

// listing is all that reading takes from metadata.yaml. These keys mean the same in every version;
// topics, counts and times come from the parts themselves.
type listing struct {
	Paths             []string `yaml:"relative_file_paths"`
	CompressionFormat string   `yaml:"compression_format"`
	CompressionMode   string   `yaml:"compression_mode"`
}

func parseListing(text []byte) (listing, error) {
	var root struct {
		Bag listing `yaml:"rosbag2_bagfile_information"`
	}
	if err := yaml.Unmarshal(text, &root); err != nil {
		return listing{}, errors.New(strings.Join(strings.Fields(err.Error()), " "))
	}
	if len(root.Bag.Paths) == 0 {
		return listing{}, errors.New("it lists no files")
	}
	return root.Bag, nil
}

// listedParts returns the parts that a folder's metadata names and that exist, relative to the folder.
func (c *collector) listedParts(folder string) ([]string, error) {
	file := filepath.Join(folder, metadataFile)
	if !isFile(file) {
		return nil, nil
	}
	list, err := textfile.Parse(file, textfile.MaxYAML, "check that it is a bag's metadata", parseListing)
	if err != nil {
		c.warn("%v; reading the folder without it", err)
		return nil, nil
	}
	format, mode := strings.ToLower(list.CompressionFormat), strings.ToLower(list.CompressionMode)
	if (mode == "file" || mode == "message") && !slices.Contains([]string{"", "none", "zstd"}, format) {
		return nil, fmt.Errorf("%s: compression_format: unknown compression %.40q; "+
			"write the bag again with zstd or none, using `ros2 bag convert`", file, list.CompressionFormat)
	}
	var names []string
	for _, listed := range list.Paths {
		if name := locate(folder, listed); name == "" {
			c.warn("%s lists %q, which is missing", file, listed)
		} else if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names, nil
}

// locate finds a listed part, whose path may start with the folder's former name, come from Windows,
// or be wrong about compression. It never looks outside the folder.
func locate(folder, listed string) string {
	listed = path.Clean(strings.ReplaceAll(listed, `\`, "/"))
	for _, name := range []string{listed, path.Base(listed)} {
		for _, spelling := range []string{name, name + ".zstd", zstdSuffix().ReplaceAllString(name, "")} {
			if filepath.IsLocal(spelling) && isFile(filepath.Join(folder, spelling)) {
				return spelling
			}
		}
	}
	return ""
}
