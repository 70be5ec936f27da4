package sas

import "github.com/lariat-stats/lariat/dataframe/internal/cases"

// packed is what is left of a compressed row.
type packed []byte

func (p *packed) take(n int) []byte {
	cases.Require(n <= len(*p), "a compressed row is cut short")
	taken := (*p)[:n]
	*p = (*p)[n:]
	return taken
}

func (p *packed) next() int { return int(p.take(1)[0]) }

func appendRun(row []byte, b, n int) []byte {
	for range n {
		row = append(row, byte(b))
	}
	return row
}

// expandRuns undoes COMPRESS=CHAR, until the row has the given width. A control byte has a
// command in its top half, and in the other a length, or the top of one that takes a second byte.
func expandRuns(row, data []byte, width int) []byte {
	const fillers = "@ \x00"
	for in := packed(data); len(in) > 0 && len(row) < width; {
		control := in.next()
		switch command, n := control>>4, control&0xf; command {
		case 0, 1:
			row = append(row, in.take(64+control<<8+in.next())...)
		case 2:
			row = append(row, in.take(96+n)...)
		case 4:
			n = 18 + n<<8 + in.next()
			row = appendRun(row, in.next(), n)
		case 5, 6, 7:
			row = appendRun(row, int(fillers[command-5]), 17+n<<8+in.next())
		case 8, 9, 10, 11:
			row = append(row, in.take(1+control-0x80)...)
		case 12:
			row = appendRun(row, in.next(), 3+n)
		case 13, 14, 15:
			row = appendRun(row, int(fillers[command-13]), 2+n)
		default:
			panic("a compressed row has an unknown command")
		}
	}
	return row
}

// expandRoss undoes COMPRESS=BINARY, which is from Ed Ross, "A simple data-compression technique",
// C Users Journal (1992). Each of 16 control bits says whether an item is a plain byte or a
// command: a run of one byte, or a copy of what came before, each short or long.
func expandRoss(row, data []byte, width int) []byte {
	const shortRun, longRun, longCopy = 0, 1, 2
	in := packed(data)
	for control, bit := 0, 0; len(in) > 0 && len(row) < width; bit >>= 1 {
		if bit == 0 {
			control, bit = in.next()<<8|in.next(), 1<<15
		}
		first := in.next()
		switch command, n := first>>4, first&0xf; {
		case control&bit == 0:
			row = append(row, byte(first))
		case command == shortRun:
			row = appendRun(row, in.next(), 3+n)
		case command == longRun:
			n += 19 + in.next()<<4
			row = appendRun(row, in.next(), n)
		default:
			back, length := 3+n+in.next()<<4, command
			if command == longCopy {
				length = 16 + in.next()
			}
			cases.Require(back <= len(row), "a compressed row refers to what is before its start")
			for range length {
				row = append(row, row[len(row)-back])
			}
		}
	}
	return row
}
