// Package floors tests the planner from outside, on drawn, random and real floors.
// Its checker works by brute force, and shares no code with the planner.
package floors
