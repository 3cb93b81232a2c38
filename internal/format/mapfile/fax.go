package mapfile

import (
	"encoding/binary"
	"image"
	"io"
)

// mendFax undoes a fault of the TIFF decoder, which swaps black and white in a fax-compressed image whose zero is black.
// Pillow saves bitmaps so, and their walls would be floor.
func mendFax(picture image.Image, file io.ReadSeeker) {
	const compression, photometric, group3, group4, blackIsZero = 259, 262, 3, 4, 1
	tags := shortTags(file)
	if grey, ok := picture.(*image.Gray); ok && (tags[compression] == group3 || tags[compression] == group4) && tags[photometric] == blackIsZero {
		for i := range grey.Pix {
			grey.Pix[i] = ^grey.Pix[i]
		}
	}
}

// shortTags are the 16-bit values in the first directory of a TIFF that is known to decode.
func shortTags(file io.ReadSeeker) map[uint16]uint16 {
	var order binary.ByteOrder = binary.LittleEndian
	readAt := func(offset int64, into any) bool {
		_, err := file.Seek(offset, io.SeekStart)
		return err == nil && binary.Read(file, order, into) == nil
	}
	var mark byte
	if readAt(0, &mark) && mark == 'M' {
		order = binary.BigEndian
	}
	var directory uint32
	var count uint16
	if !readAt(4, &directory) || !readAt(int64(directory), &count) {
		return nil
	}
	entries := make([]struct {
		Tag, Type uint16
		Count     uint32
		Value, _  uint16
	}, count)
	tags := map[uint16]uint16{}
	if readAt(int64(directory)+2, entries) {
		for _, entry := range entries {
			tags[entry.Tag] = entry.Value
		}
	}
	return tags
}
