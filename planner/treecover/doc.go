// Package treecover covers a weighted graph with trees whose weights are within a constant factor of the best
// in every monotone symmetric norm at once: the total, the heaviest, and every p-norm between.
//
// The algorithms are those of Kaul, Luo, Mnich and Röglin, "Approximate Minimum Tree Cover in All Symmetric
// Monotone Norms Simultaneously" (STACS 2025). [WithDepots] roots a tree at each of some given vertices, and
// [WithoutDepots] places a given number of trees freely. [MinSum] and [MinMax] are baselines that serve one norm each.
//
// No function keeps or changes its arguments, so calls may share a graph across goroutines.
// Equal arguments give equal results.
package treecover
