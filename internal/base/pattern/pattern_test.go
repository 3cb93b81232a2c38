package pattern

import "testing"

func TestAnExpressionIsCompiledOnceAndOnlyIfUsed(t *testing.T) {
	Lazy(`(`)
	digits := Lazy(`^\d+$`)
	if first := digits(); !first.MatchString("12") || first.MatchString("a") || digits() != first {
		t.Error("the expression matches wrongly, or was compiled again")
	}
}
