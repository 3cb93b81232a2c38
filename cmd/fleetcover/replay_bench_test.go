//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"flag"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/fleetcover/fleetcover/internal/host/replay"
	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

var bagMiB = flag.Int64("bag-mib", 2048, "size of BenchmarkReplayCameraBag's bag")

// BenchmarkReplayCameraBag times the real command, with default settings, against reading and unpacking the file.
// zstd halves the raw frames, in which every run of noise comes twice. It cannot shrink JPEG frames, so those unpack at once.
func BenchmarkReplayCameraBag(b *testing.B) {
	program := filepath.Join(b.TempDir(), "fleetcover")
	if out, err := exec.Command("go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	for _, frames := range []struct {
		format  string
		repeats int
	}{{"raw", 2}, {"jpeg", 1}} {
		b.Run(frames.format, func(b *testing.B) {
			folder := filepath.Join(b.TempDir(), "camera")
			writeCameraBag(b, folder, frames.repeats, *bagMiB<<20)
			file := filepath.Join(folder, "camera_0.mcap")
			size := readAndUnpack(b, file)
			var unpacking, replaying, unpackingCPU, replayingCPU time.Duration
			var peakKiB int64
			for b.Loop() {
				began, used := time.Now(), cpuTime(b)
				readAndUnpack(b, file)
				unpacking, unpackingCPU = unpacking+time.Since(began), unpackingCPU+cpuTime(b)-used

				began = time.Now()
				command := exec.Command(program, "replay", folder)
				if out, err := command.CombinedOutput(); err != nil {
					b.Fatalf("%v: %s", err, out)
				}
				state := command.ProcessState
				replaying, replayingCPU = replaying+time.Since(began), replayingCPU+state.UserTime()+state.SystemTime()
				peakKiB = max(peakKiB, state.SysUsage().(*syscall.Rusage).Maxrss)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(size>>20), "bag-MiB")
			b.ReportMetric(float64(peakKiB>>10), "peak-MiB")
			b.ReportMetric(replaying.Seconds()/unpacking.Seconds(), "times-unpacking")
			b.ReportMetric(unpackingCPU.Seconds()/float64(b.N), "unpack-cpu-s")
			b.ReportMetric(replayingCPU.Seconds()/float64(b.N), "replay-cpu-s")
		})
	}
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

type cameraFrame struct {
	Header msgs.Header
	Format string
	Data   []uint8
}

func (*cameraFrame) TypeName() string { return "sensor_msgs/msg/CompressedImage" }

// writeCameraBag records three robots sweeping an office, with so many bytes of noise spread over the frames.
func writeCameraBag(b *testing.B, folder string, repeats int, noiseBytes int64) {
	grid := mapgen.Office(20, 12, 0.05, 1)
	robots, err := mapgen.Scatter(grid, 3, 0.4, 1)
	if err != nil {
		b.Fatal(err)
	}
	recorder, err := replay.NewRecorder(folder)
	if err != nil {
		b.Fatal(err)
	}
	scenario := sim.Scenario{Map: grid, Robots: robots, Settings: node.DefaultSettings(), Model: sim.Model{GoalTolerance: 0.25}}
	steps := int64(0)
	scenario.Watch = func(*sim.Simulation) { steps++ }
	if _, err := sim.Run(b.Context(), scenario); err != nil {
		b.Fatal(err)
	}

	const runLength = 32
	frame, noise, random := new(cameraFrame), make([]uint8, noiseBytes/steps+1), rand.NewChaCha8([32]byte{})
	scenario.Record = recorder.Record
	scenario.Watch = func(run *sim.Simulation) {
		_, _ = random.Read(noise)
		frame.Data = frame.Data[:0]
		for piece := range slices.Chunk(noise, runLength) {
			for range repeats {
				frame.Data = append(frame.Data, piece...)
			}
		}
		recorder.Record(run.Now(), "/camera/image", frame)
	}
	if _, err := sim.Run(b.Context(), scenario); err != nil {
		b.Fatal(err)
	}
	if err := recorder.Close(); err != nil {
		b.Fatal(err)
	}
}

// readAndUnpack does the least that seeing an MCAP file's messages takes, and returns the file's size.
func readAndUnpack(b *testing.B, path string) (size int64) {
	const magic, prefix, opChunk, chunkHead = 8, 9, 6, 40 + len("zstd")
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	decoder, err := zstd.NewReader(nil)
	if err != nil {
		b.Fatal(err)
	}
	defer decoder.Close()
	in := bufio.NewReader(file)
	var record, plain []byte
	next := func(n int) bool {
		if n > cap(record) {
			record = make([]byte, 2*n)
		}
		got, err := io.ReadFull(in, record[:n])
		record, size = record[:got], size+int64(got)
		return err == nil
	}
	for next(magic); next(prefix); {
		if op := record[0]; next(int(binary.LittleEndian.Uint64(record[1:]))) && op == opChunk {
			if plain, err = decoder.DecodeAll(record[chunkHead:], plain[:0]); err != nil {
				b.Fatal(err)
			}
		}
	}
	return size
}
