package bag

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

func isZstd(b []byte) bool {
	return bytes.HasPrefix(b, []byte{0x28, 0xb5, 0x2f, 0xfd})
}

func newZstdReader(r io.Reader) (*zstd.Decoder, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxRecord))
}

// unpacker decompresses chunks and messages, and reuses its buffers from one to the next.
type unpacker struct {
	chunkZstd, messageZstd *zstd.Decoder
	lz4                    *lz4.Reader
	chunk                  *source
	plainMessage           []byte
}

// openChunk streams the plain bytes of a chunk, so that its size has no bearing on memory.
// The stream ends one byte past maxRecord at the latest.
func (u *unpacker) openChunk(compression string, packed io.Reader) (*source, error) {
	plain, err := u.decompressor(compression, packed)
	if err != nil {
		return nil, err
	}
	if u.chunk == nil {
		u.chunk = newSource(nil)
	}
	u.chunk.reset(io.LimitReader(plain, maxRecord+1))
	return u.chunk, nil
}

func (u *unpacker) decompressor(compression string, packed io.Reader) (io.Reader, error) {
	switch compression {
	case "", "none":
		return packed, nil
	case "bz2":
		return unpacking{bzip2.NewReader(packed), compression}, nil
	case "lz4":
		if u.lz4 == nil {
			u.lz4 = lz4.NewReader(nil)
		}
		u.lz4.Reset(packed)
		return unpacking{u.lz4, compression}, nil
	case "zstd":
		var err error
		if u.chunkZstd == nil {
			u.chunkZstd, err = newZstdReader(packed)
		} else {
			err = u.chunkZstd.Reset(packed)
		}
		return unpacking{u.chunkZstd, compression}, err
	}
	return nil, fmt.Errorf("unknown compression %.40q; write the bag again with zstd, lz4, bz2 or none", compression)
}

// unpacking explains a decompressor's errors.
type unpacking struct {
	io.Reader
	compression string
}

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, errCut) {
		err = unpackError(u.compression, err)
	}
	return n, err
}

func unpackError(compression string, err error) error {
	switch {
	case errors.Is(err, zstd.ErrDecoderSizeExceeded), errors.Is(err, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("once unpacked it is %w", errTooLarge)
	case errors.Is(err, zstd.ErrCRCMismatch):
		return damaged("wrong checksum in the zstd data")
	}
	return damaged("cannot unpack the %s data (%v)", compression, err)
}

// message unpacks a payload that is a zstd frame. The result is valid until the next call.
func (u *unpacker) message(packed []byte) (plain []byte, err error) {
	if u.messageZstd == nil {
		if u.messageZstd, err = newZstdReader(nil); err != nil {
			return nil, err
		}
	}
	if u.plainMessage, err = u.messageZstd.DecodeAll(packed, u.plainMessage[:0]); err != nil {
		return nil, unpackError("zstd", err)
	}
	return u.plainMessage, nil
}

func (u *unpacker) close() {
	for _, decoder := range []*zstd.Decoder{u.chunkZstd, u.messageZstd} {
		if decoder != nil {
			decoder.Close()
		}
	}
}

// chunk describes a run of records, maybe compressed, that comes next in a file.
type chunk struct {
	compression           string
	packedSize, plainSize uint64
	// crc is that of the plain bytes, or 0 if the file gives none.
	crc uint32
}

// readChunk calls record for each record of a chunk, and then checks the chunk as a whole.
// If the file ends inside the chunk, the records before the cut are read and the error is errCut.
func (u *unpacker) readChunk(file *source, c chunk, record func(*source) error) error {
	if err := checkSize(max(c.packedSize, c.plainSize)); err != nil {
		return err
	}
	packed := &io.LimitedReader{R: file, N: int64(c.packedSize)}
	plain, err := u.openChunk(c.compression, packed)
	if err != nil {
		return err
	}
	recordErr := eachRecord(plain, record)
	// A flipped bit often derails the records first; the checksum is the better explanation.
	_, unpackErr := io.Copy(io.Discard, plain)
	if err := file.skip(packed.N); err != nil {
		return err
	}
	switch {
	case plain.offset > maxRecord:
		return fmt.Errorf("once unpacked it is %w", errTooLarge)
	case unpackErr != nil && !errors.Is(unpackErr, errCut):
		return unpackErr
	case unpackErr == nil && c.crc != 0 && plain.crc != c.crc && (recordErr == nil || uint64(plain.offset) == c.plainSize):
		return damaged("wrong checksum: %08x stored, %08x computed", c.crc, plain.crc)
	case errors.Is(recordErr, errCut):
		return damaged("the chunk ends inside a record")
	case recordErr != nil:
		return recordErr
	case uint64(plain.offset) != c.plainSize:
		return damaged("the chunk unpacks to %d bytes, not the %d declared", plain.offset, c.plainSize)
	}
	return nil
}

func eachRecord(in *source, record func(*source) error) error {
	for {
		if more, err := in.more(); !more {
			return err
		}
		if err := record(in); err != nil {
			return err
		}
	}
}
