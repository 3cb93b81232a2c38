package floor

import "github.com/fleetcover/fleetcover/internal/geom/raster"

// Paper is the free floor round a drawing of a building, or nil if the map does not look like one.
// Such a map is free all round its edge, and walls with few openings enclose a fair part of it.
// A zone or a boundary already says which floor is meant.
func (f *Floor) Paper() *raster.Mask {
	if f.Spec.CellMoves || len(f.Spec.Zone) > 0 || len(f.Spec.Boundary) > 0 || !f.isFreeAllRound() {
		return nil
	}
	walls := f.Grid.Mask(func(v int8) bool { return !IsFree(v, f.Padded) })
	// The fourth side may be a door.
	indoors := walls.HemmedIn().Intersection(f.Free)
	outdoors := f.Free.Without(indoors)
	beside := outdoors.Dilated(1)
	openings, facade := beside.Intersection(indoors).Count(), beside.Intersection(walls).Count()
	if 10*indoors.Count() < outdoors.Count() || 3*openings > facade {
		return nil
	}
	return outdoors
}

func (f *Floor) isFreeAllRound() bool {
	free := f.Free.CountSpan(raster.Span{To: f.Width}) + f.Free.CountSpan(raster.Span{Y: f.Height - 1, To: f.Width})
	for y := range f.Height {
		free += f.Free.CountSpan(raster.Span{Y: y, To: 1}) + f.Free.CountSpan(raster.Span{Y: y, From: f.Width - 1, To: f.Width})
	}
	// A drawing may be cropped to its building on one side.
	return 10*free >= 7*2*(f.Width+f.Height)
}

// Indoors is the floor on which only the parts off the Paper are Standable, for choosing among them. It is nil
// if there is no paper, or if doors join the building to it.
func (f *Floor) Indoors() *Floor {
	paper := f.Paper()
	if paper == nil {
		return nil
	}
	onPaper := f.Parts.Count(f.Standable.Intersection(paper))
	inside := make([]bool, len(onPaper))
	for part, pixels := range onPaper {
		inside[part] = 10*pixels < f.Parts.Area[part]
	}
	g := *f
	g.Standable = f.Parts.Mask(inside)
	if 2*g.Standable.Count() <= f.Standable.Without(paper).Count() {
		return nil
	}
	return &g
}
