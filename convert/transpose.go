package convert

import (
	"bufio"
	"cmp"
	"context"

	"github.com/lariat-stats/lariat/internal/files/tempfile"
)

// bufferBytes is the size of a tile, and the most for a band.
const bufferBytes = 32 << 20

// A transposer turns rows into columns in bounded memory. It gathers rows in a
// column-major tile and spools each full tile to disk. A band of adjacent
// columns can then be had with one read from each tile.
//
// Entry (i, j) of a tile is value number j·height + i, and tile k starts at byte
// k·len(tile) of the spool.
type transposer struct {
	columns, size int // size is the bytes in a value
	height        int // rows in a full tile
	tile          []byte
	filled        int // rows in the tile

	dir     string
	spool   *tempfile.File // nil until a tile fills
	spooled int            // tiles
}

// newTransposer returns a transposer whose tile takes budget bytes, or one row if that is more.
func newTransposer(dir string, columns, size, budget int) *transposer {
	height := max(1, budget/columns/size)
	return &transposer{columns: columns, size: size, height: height, tile: make([]byte, height*columns*size), dir: dir}
}

// count returns the number of rows so far.
func (t *transposer) count() int { return t.spooled*t.height + t.filled }

// room returns how many rows may be written before the next advance.
func (t *transposer) room() int { return t.height - t.filled }

// space returns where the next rows of column j go.
func (t *transposer) space(j int) []byte {
	return t.tile[(j*t.height+t.filled)*t.size:][:t.room()*t.size]
}

// advance accepts so many rows, which every column has been given. A tile that
// this fills goes to the spool, so the one in memory always has room.
func (t *transposer) advance(rows int) (err error) {
	t.filled += rows
	if t.room() > 0 {
		return nil
	}
	if t.spool == nil {
		t.spool, err = tempfile.Create(t.dir, ".lariat-*.tmp")
		if err != nil {
			return err
		}
	}
	t.spooled, t.filled = t.spooled+1, 0
	_, err = t.spool.Write(t.tile)
	return err
}

// writeColumns writes all the rows so far, column by column.
func (t *transposer) writeColumns(ctx context.Context, w *bufio.Writer) error {
	piece := t.height * t.size // one column of one tile
	// A band's pieces from all tiles take no more room than a tile. If even one
	// column is too long for that, the tiles are read a group at a time.
	width, group := max(1, t.columns/max(1, t.spooled)), min(t.spooled, t.columns)
	band := make([]byte, width*group*piece)
	for first := 0; first < t.columns; first += width {
		width = min(width, t.columns-first)
		for top, last := 0, false; !last; top += group {
			tiles := min(group, t.spooled-top)
			last = top+tiles == t.spooled
			for k := range tiles {
				at := int64(top+k)*int64(len(t.tile)) + int64(first*piece)
				if _, err := t.spool.ReadAt(band[k*width*piece:][:width*piece], at); err != nil {
					return err
				}
			}
			for j := range width {
				for k := range tiles {
					w.Write(band[(k*width+j)*piece:][:piece])
				}
				if last { // the rows that are still in the tile end the column
					w.Write(t.tile[(first+j)*piece:][:t.filled*t.size])
				}
			}
			// The writer keeps its first error for Flush.
			if err := cmp.Or(w.Flush(), ctx.Err()); err != nil {
				return err
			}
		}
	}
	return nil
}

// close discards the spool. The transposer may be nil.
func (t *transposer) close() {
	if t != nil && t.spool != nil {
		t.spool.Discard()
	}
}
