package bag

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"os"
	"strings"
)

// Facts of SQLite's file format.
const (
	sqliteHeaderSize = 100
	tableLeafPage    = 0x0d
	leafHeaderSize   = 8
	// Serial types from here on are blobs if even and text if odd.
	firstStringType = 12
)

// pageFile reads rows straight off the pages of an SQLite file. SQLite itself refuses a file that is cut short,
// and the inner pages that lead to the surviving rows are often among those lost.
type pageFile struct {
	file               *os.File
	fileSize           int64
	pageSize, usable   int
	cut                bool
	overflow, assembly []byte
}

func newPageFile(file *os.File) (*pageFile, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	p := &pageFile{file: file, fileSize: info.Size(), pageSize: 512, cut: true}
	if p.fileSize < sqliteHeaderSize {
		return p, nil
	}
	var header [sqliteHeaderSize]byte
	if _, err := file.ReadAt(header[:], 0); err != nil {
		return nil, err
	}
	if p.pageSize = int(binary.BigEndian.Uint16(header[16:])); p.pageSize == 1 {
		p.pageSize = 1 << 16
	}
	if p.pageSize < 512 || bits.OnesCount(uint(p.pageSize)) != 1 {
		return nil, damaged("byte 16: a page size of %d", p.pageSize)
	}
	p.usable = p.pageSize - int(header[20])
	p.overflow = make([]byte, p.pageSize)
	p.cut = p.fileSize < int64(binary.BigEndian.Uint32(header[28:]))*int64(p.pageSize)
	return p, nil
}

func (p *pageFile) pageCount() int64 {
	return p.fileSize / int64(p.pageSize)
}

// salvage reads the rows that lie wholly before the cut. It tells the tables apart by their columns' types.
func (c *collector) salvage(pages *pageFile) error {
	channels := map[int64]*channel{}
	err := pages.eachRow(func(id int64, row []column) error {
		if row[1].isText() && row[2].isText() && row[3].isText() && strings.Contains(string(row[2].value), "/") {
			channels[id] = c.declare(string(row[1].value), string(row[2].value), string(row[3].value))
		}
		return c.ctx.Err()
	})
	if err != nil {
		return err
	}
	orphans := 0
	err = pages.eachRow(func(_ int64, row []column) error {
		if !row[1].isInteger() || !row[2].isInteger() || row[3].serial < firstStringType {
			return nil
		}
		if to := channels[row[1].integer()]; to != nil {
			return c.add(to, row[2].integer(), row[3].value)
		}
		orphans++
		return nil
	})
	c.warnOrphans(orphans)
	return err
}

// eachRow visits every whole row of four or more columns, of any table but the schema on the first page.
func (p *pageFile) eachRow(visit func(id int64, row []column) error) error {
	page := make([]byte, p.pageSize)
	for index := int64(1); index < p.pageCount(); index++ {
		if _, err := p.file.ReadAt(page, index*int64(p.pageSize)); err != nil {
			return err
		}
		cells := int(binary.BigEndian.Uint16(page[3:]))
		if page[0] != tableLeafPage || leafHeaderSize+2*cells > p.usable {
			continue
		}
		for i := range cells {
			start := min(int(binary.BigEndian.Uint16(page[leafHeaderSize+2*i:])), p.usable)
			id, record, err := p.cell(page[start:p.usable])
			if row := parseRow(record); err == nil && len(row) >= 4 {
				err = visit(id, row)
			}
			if err != nil {
				return fmt.Errorf("page %d: %w", index+1, err)
			}
		}
	}
	return nil
}

// cell returns a row's id and bytes, or no bytes if some are lost.
func (p *pageFile) cell(raw []byte) (id int64, record []byte, err error) {
	cell := fields{rest: raw}
	size, id := sqliteVarint(&cell), int64(sqliteVarint(&cell))
	if size > uint64(p.fileSize) {
		return id, nil, nil
	}
	if err := checkSize(size); err != nil {
		return id, nil, err
	}
	most, least := p.usable-35, (p.usable-12)*32/255-23
	if int(size) <= most {
		return id, cell.bytes(size), nil
	}
	local := least + (int(size)-least)%(p.usable-4)
	if local > most {
		local = least
	}
	p.assembly = append(p.assembly[:0], cell.bytes(uint64(local))...)
	for link := cell.bytes(4); len(p.assembly) < int(size); link = p.overflow {
		if cell.short {
			return id, nil, nil
		}
		next := int64(binary.BigEndian.Uint32(link))
		if next == 0 || next > p.pageCount() {
			return id, nil, nil
		}
		if _, err := p.file.ReadAt(p.overflow, (next-1)*int64(p.pageSize)); err != nil {
			return id, nil, err
		}
		p.assembly = append(p.assembly, p.overflow[4:p.usable]...)
	}
	return id, p.assembly[:size], nil
}

// sqliteVarint reads SQLite's big-endian variable-length integer.
func sqliteVarint(f *fields) (value uint64) {
	for range 8 {
		b := f.uint(1)
		if value = value<<7 | b&0x7f; b < 0x80 {
			return value
		}
	}
	return value<<8 | f.uint(1)
}

// column is one value of a row, with SQLite's serial type for it.
type column struct {
	serial uint64
	value  []byte
}

// parseRow splits a record into columns, or returns none if it is malformed.
func parseRow(record []byte) (row []column) {
	header, body := fields{rest: record}, fields{rest: record}
	headerSize := sqliteVarint(&header)
	body.bytes(headerSize)
	for len(header.rest) > len(record)-int(headerSize) && !body.short {
		serial := sqliteVarint(&header)
		size := (serial - firstStringType) / 2
		if serial < firstStringType {
			size = [firstStringType]uint64{0, 1, 2, 3, 4, 6, 8, 8}[serial]
		}
		row = append(row, column{serial, body.bytes(size)})
	}
	if body.short {
		return nil
	}
	return row
}

func (c column) isText() bool {
	return c.serial >= firstStringType && c.serial%2 == 1
}

// isInteger is true of serial types 1 to 6, which have bytes, and of 8 and 9, which stand for 0 and 1.
func (c column) isInteger() bool {
	return c.serial >= 1 && c.serial <= 9 && c.serial != 7
}

func (c column) integer() int64 {
	if len(c.value) == 0 {
		return int64(c.serial) - 8
	}
	value := int64(int8(c.value[0]))
	for _, b := range c.value[1:] {
		value = value<<8 | int64(b)
	}
	return value
}
