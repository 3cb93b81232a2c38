package raster

import "math/bits"

// Meets says whether any pixel of a stroke is in the set.
func (m *Mask) Meets(s Stroke) bool {
	for span := range s.Spans(m.Height) {
		if m.CountSpan(span) > 0 {
			return true
		}
	}
	return false
}

// Wipe takes a stroke's pixels out of the set, and gives their number.
func (m *Mask) Wipe(s Stroke) (count int) {
	for span := range s.Spans(m.Height) {
		for word, selected := range m.wordsOf(span) {
			count += bits.OnesCount64(m.words[word] & selected)
			m.words[word] &^= selected
		}
	}
	return count
}

// Claim takes a span's pixels out of the set, and gives those that were in it a label in a row-by-row array.
func (m *Mask) Claim(s Span, labels []int16, label int16) {
	for word, selected := range m.wordsOf(s) {
		taken, first := m.words[word]&selected, s.Y*m.Width+(word-s.Y*m.stride)<<6
		for m.words[word] &^= selected; taken != 0; taken &= taken + taken&-taken {
			from := bits.TrailingZeros64(taken)
			run := labels[first+from:][:bits.TrailingZeros64(^(taken >> from))]
			for x := range run {
				run[x] = label
			}
		}
	}
}
