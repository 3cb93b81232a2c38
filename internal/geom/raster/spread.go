package raster

// Spread gives labels to the pixels of a mask that have none, up to some steps from those that have.
func Spread(labels []int16, over *Mask, steps int) {
	var front []Pixel
	for p := range MaskOf(over.Width, over.Height, labels, func(label int16) bool { return label >= 0 }).Rim().Pixels() {
		front = append(front, p)
	}
	for ; steps > 0 && len(front) > 0; steps-- {
		var next []Pixel
		for _, p := range front {
			for _, step := range Steps {
				if q := p.Add(step); over.Has(q) && labels[over.Index(q)] < 0 {
					labels[over.Index(q)], next = labels[over.Index(p)], append(next, q)
				}
			}
		}
		front = next
	}
}
