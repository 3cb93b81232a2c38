// Package planner shares a floor among robots and gives each a path that sweeps its share.
package planner

import (
	"context"
	"errors"
)

// Plan computes a coverage plan. If ctx ends during the search, it returns the best valid plan so far;
// if ctx ends before there is one, it returns ctx's error.
func Plan(ctx context.Context, request Request) (*Result, error) {
	return nil, errors.ErrUnsupported
}
