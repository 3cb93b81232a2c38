// Package spelling finds the word that a user probably meant.
package spelling

import (
	"fmt"
	"strings"
)

const (
	// longestWord bounds the work spent on text that is no word at all.
	longestWord = 64
	longestList = 12
)

// Hint completes a message about an unknown word: it offers the nearest known one, or lists them all
// when none is near.
func Hint(word string, known []string) string {
	if nearest, ok := Nearest(word, known); ok {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(known) > longestList {
		known = append(known[:longestList:longestList], "...")
	}
	return "use one of: " + strings.Join(known, ", ")
}

// Nearest returns the known word that is fewest slips away, ignoring case, and whether it is
// near enough to be worth offering.
func Nearest(word string, known []string) (string, bool) {
	if len(word) > longestWord {
		return "", false
	}
	typed := []rune(strings.ToLower(word))
	nearest, fewest := "", 0
	for _, candidate := range known {
		meant := []rune(strings.ToLower(candidate))
		count := slips(typed, meant)
		if count <= max(len(typed), len(meant))/2 && (nearest == "" || count < fewest) {
			nearest, fewest = candidate, count
		}
	}
	return nearest, nearest != ""
}

// slips is the edit distance, with a swap of neighbours counted as one edit.
func slips(a, b []rune) int {
	var above, twoAbove []int
	for i := 0; i <= len(a); i++ {
		row := make([]int, len(b)+1)
		for j := range row {
			if i == 0 || j == 0 {
				row[j] = i + j
				continue
			}
			replace := above[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], twoAbove[j-2]+1)
			}
		}
		above, twoAbove = row, above
	}
	return above[len(b)]
}
