package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

// BenchmarkBusyFleet sends the node's process odometry from 100 robots at 20 Hz, and a 2000 x 2000 map each second.
// An iteration is one second: use -benchtime 60x. The lag is that of a service call, which queues behind every message.
func BenchmarkBusyFleet(b *testing.B) {
	for _, vendor := range rostest.Vendors(b) {
		b.Run(strings.Fields(string(vendor))[0], func(b *testing.B) { benchmarkBusyFleet(b, vendor) })
	}
}

func benchmarkBusyFleet(b *testing.B, vendor dds.Vendor) {
	const robots, rate = 100, 20
	names := make([]string, robots)
	for i := range names {
		names[i] = fmt.Sprint("r", i)
	}
	p := startNode(b, vendor, "-p pose_source:=odom -p stuck_timeout:=0 -p stray_distance:=100 -p robots:=["+strings.Join(names, ",")+"]")
	fleet, floor := rostest.NewNode(b, vendor, "fleet"), rostest.Room(2000)
	client, err := fleet.NewClient(nodeName+"/list_parameters", &rosmsg.ListParametersRequest{}, &rosmsg.ListParametersResponse{})
	rostest.Must(b, err)
	rostest.Await(b, "the node serves", client.Ready, fleet)

	var lags []float64
	ticks, calls := 0, 0
	second := func() {
		start := time.Now()
		rostest.Must(b, fleet.Publish("map", floor, true))
		for tick := range rate {
			ticks++
			for i, name := range names {
				// Each robot shuttles 5 m at 0.5 m/s.
				along := float64(max(ticks%400-200, 200-ticks%400)) / 40
				odometry := &msgs.Odometry{Header: msgs.Header{FrameID: "map", Stamp: msgs.NewTime(time.Now())}}
				odometry.Pose.Pose = msgs.NewPose(float64(i%10*10+2)+along, float64(i/10*10+5), 0)
				rostest.Must(b, fleet.Publish(name+"/odom", odometry, false))
			}
			called := time.Now()
			calls++
			rostest.Must(b, client.Call(&rosmsg.ListParametersRequest{}, func(ros.Reply) { lags = append(lags, time.Since(called).Seconds()*1000) }))
			rostest.Spin(time.Until(start.Add(time.Duration(tick+1)*time.Second/rate)), fleet)
		}
	}
	plans := rostest.Collect[msgs.Plan](b, fleet, nodeName+"/plan")
	for warm, deadline := 0, time.Now().Add(2*rostest.Patience); warm < 10; second() {
		if len(*plans) > 0 {
			warm++
		} else if time.Now().After(deadline) {
			b.Fatal("no plan came")
		}
	}
	rostest.Spin(time.Second, fleet)
	lags, calls = nil, 0
	cpuBefore, _ := usageOf(b, p)
	var memory []float64
	for b.Loop() {
		second()
		_, resident := usageOf(b, p)
		memory = append(memory, resident)
	}
	cpu, _ := usageOf(b, p)
	rostest.Await(b, "every call is answered", func() bool { return len(lags) == calls }, fleet)

	b.ReportMetric(lags[len(lags)-1], "last-lag-ms")
	slices.Sort(lags)
	b.ReportMetric(lags[len(lags)/2], "median-lag-ms")
	b.ReportMetric(lags[len(lags)-1], "worst-lag-ms")
	b.ReportMetric(slices.Max(memory[:(len(memory)+1)/2]), "first-half-MiB")
	b.ReportMetric(slices.Max(memory[len(memory)/2:]), "second-half-MiB")
	b.ReportMetric((cpu-cpuBefore)/b.Elapsed().Seconds(), "cores")
	b.ReportMetric(float64(strings.Count(p.log.String(), "dropped the")), "overflows")
	b.ReportMetric(float64(len(*plans)), "plans")
}

// usageOf returns a Linux process's seconds of processor time, and its resident MiB.
func usageOf(b *testing.B, p *process) (seconds, resident float64) {
	const userTicks, systemTicks, pages, ticksPerSecond = 13, 14, 23, 100
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.Process.Pid))
	rostest.Must(b, err)
	fields := strings.Fields(string(text))
	number := func(field int) (value float64) {
		_, err := fmt.Sscan(fields[field], &value)
		rostest.Must(b, err)
		return value
	}
	return (number(userTicks) + number(systemTicks)) / ticksPerSecond, number(pages) * float64(os.Getpagesize()) / (1 << 20)
}
