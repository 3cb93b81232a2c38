package shortest

import "github.com/fleetcover/fleetcover/internal/disjoint"

// Sets is disjoint.Sets.
type Sets = disjoint.Sets

// NewSets is disjoint.NewSets.
func NewSets(size int) Sets { return disjoint.NewSets(size) }
