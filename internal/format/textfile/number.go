package textfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Number reads a finite decimal number. Its error completes a sentence that starts with the value's name.
func Number(text string) (float64, error) {
	plain := strings.ReplaceAll(strings.TrimSpace(text), "\u2212", "-") // a typeset minus
	number, err := strconv.ParseFloat(plain, 64)
	if err == nil && !math.IsNaN(number) && !math.IsInf(number, 0) {
		return number, nil
	}
	if _, err := strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64); err == nil && strings.Contains(plain, ",") {
		return 0, fmt.Errorf("must be a number, not %.40q; write decimals with a point, and no commas", text)
	}
	return 0, fmt.Errorf("must be a finite number, such as 0.5, not %.40q", text)
}
