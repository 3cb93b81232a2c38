package shareddata

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"testing"
)

// Score is the judge's verdict on a plan, computed from the map and the paths alone.
type Score struct {
	Makespan   float64   `json:"makespan"`
	Total      float64   `json:"total"`
	Lengths    []float64 `json:"lengths"`
	Turns      float64   `json:"turns"`
	Cells      int       `json:"cells"`
	Swept      float64   `json:"swept"`
	Efficiency float64   `json:"efficiency"`
	EdgeSwept  float64   `json:"edge_swept"`
	Seconds    []float64 `json:"seconds"`
	JobSeconds float64   `json:"job_seconds"`
	Pace       float64   `json:"pace"`
	FinishTime float64   `json:"finish_time"`
	Faults     []string  `json:"faults"`
}

// Judge scores a plan file against its map, and fails the test for each fault found.
// Flags such as --open go to the judge, which needs Debian's python3-numpy, -scipy, -pil and -yaml.
func Judge(t testing.TB, mapPath, planPath string, flags ...string) Score {
	t.Helper()
	command := exec.Command(Path(t, "tools", "judge"), append([]string{mapPath, planPath}, flags...)...)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	output, runErr := command.Output() // a plan with faults exits 1, and still has a score
	var score Score
	if err := json.Unmarshal(output, &score); err != nil {
		t.Fatalf("the judge did not run (make test installs what it needs): %v\n%s", runErr, &stderr)
	}
	for _, fault := range score.Faults {
		t.Errorf("judge: %s", fault)
	}
	return score
}

// RoomScore is how well found rooms match those that people labelled.
type RoomScore struct {
	Recall    float64 `json:"recall"`
	Precision float64 `json:"precision"`
	Covered   float64 `json:"covered"`
}

// JudgeRooms scores a rooms file against a labelled image.
func JudgeRooms(t testing.TB, labelledPath, roomsPath string) (score RoomScore) {
	t.Helper()
	command := exec.Command(Path(t, "tools", "judge-rooms"), labelledPath, roomsPath)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	output, runErr := command.Output()
	if err := json.Unmarshal(output, &score); err != nil {
		t.Fatalf("the judge did not run (make test installs what it needs): %v\n%s", runErr, &stderr)
	}
	return score
}
