package planner

import (
	"context"
	"errors"
	"fmt"
)

// schedule gives the assignments times at which no two bodies overlap.
func (j *job) schedule(context.Context, *Result) error {
	return fmt.Errorf("scheduling: %w", errors.ErrUnsupported)
}
