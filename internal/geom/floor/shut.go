package floor

import (
	"fmt"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Shut is what a fleet cannot do of places that were asked for by name or outline. Whoever asks so means all of each.
type Shut struct {
	// Words has a phrase for each place that the job does not do justice to, and Floor is what there is no way to in those.
	Words []string
	Floor *raster.Mask
}

// ShutRooms judges the named rooms by a job's floor. Built, if set, was of the job until the map showed something on it.
func (r *Reach) ShutRooms(job, built *raster.Mask) Shut {
	if len(r.Spec.RoomNames) == 0 {
		return Shut{Floor: r.NewMask()}
	}
	if built == nil {
		built = r.NewMask()
	}
	var words []string
	unreachable, _ := r.Beyond(r.Asked.Without(job))
	asked, held, noWay := r.Rooms.Count(r.Asked.Union(built)), r.Rooms.Count(job), r.Rooms.Count(unreachable)
	isShut := make([]bool, len(asked))
	for i, room := range r.Spec.Rooms {
		if Place(r.Spec.RoomNames, room.Name) < 0 {
			continue
		}
		if phrase := r.shutWords(RoomLabel(room.Name), asked[i], held[i], noWay[i]); phrase != "" {
			words, isShut[i] = append(words, phrase), true
		}
	}
	return Shut{words, unreachable.Intersection(r.Rooms.Mask(func(room int) bool { return isShut[room] }))}
}

// ShutZone is ShutRooms for all that is asked for.
func (r *Reach) ShutZone(job, built *raster.Mask) Shut {
	unreachable, _ := r.Beyond(r.Asked.Without(job))
	if phrase := r.shutWords("the zone", r.Asked.Union(built).Count(), job.Count(), unreachable.Count()); phrase != "" {
		return Shut{[]string{phrase}, unreachable}
	}
	return Shut{Floor: r.NewMask()}
}

// shutWords judges a place by its pixels that are asked for, that are in the job, and that there is no way to.
func (r *Reach) shutWords(place string, asked, held, unreachable int) string {
	switch {
	case asked == 0:
		return place + " has no free floor to sweep"
	case 2*held < asked || float64(unreachable) > muchWalledIn*float64(asked):
		return fmt.Sprintf("%.1f of the %.1f m² of %s are out of reach", r.AreaOf(asked-held), r.AreaOf(asked), place)
	}
	return ""
}
