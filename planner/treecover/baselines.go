package treecover

import "math"

// MinSum is the cover by count trees with the least total weight: a minimum spanning forest of the required vertices
// without its longest links. Its heaviest tree may be count times the best. The arguments and errors are those of
// [WithoutDepots].
func MinSum(g Graph, required []bool, count int) (Cover, error) {
	f, err := spanRequired(g, required, count)
	if err != nil {
		return Cover{}, err
	}
	f.keepShortest(len(f.branches) - count)
	return f.cover(f.cut(math.Inf(1))), nil
}

// MinMax is the cover of Even, Garg, Könemann, Ravi and Sinha (2004): at most count trees, the heaviest within a
// factor of 4 of the best. Its total may be arbitrarily far from the best. The arguments and errors are those of
// [WithoutDepots].
func MinMax(g Graph, required []bool, count int) (Cover, error) {
	f, err := spanRequired(g, required, count)
	if err != nil {
		return Cover{}, err
	}
	// This algorithm takes every link up to the radius, and is content with too few trees. Equal links may call
	// for more pieces together than some of them do, and then the radius must grow.
	links, radius := f.acceptedGuess(count)
	for {
		for links < len(f.links) && f.links[links].Length <= radius {
			links++
		}
		least := leastRadius(f.treeWeights(links), count)
		if least <= radius {
			break
		}
		if radius = least; links < len(f.links) {
			radius = min(least, f.links[links].Length)
		}
	}
	f.keepShortest(links)
	return f.cover(f.cut(thresholdFor(radius))), nil
}
