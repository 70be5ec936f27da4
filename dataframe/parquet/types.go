package parquet

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
)

const secondsPerDay = 24 * 60 * 60

// newLeaf returns a reader for a stored column. Its meaning comes from its logical type, and
// from the Arrow type that it was written from, which may be nil.
func newLeaf(s *source, column int, original arrow.DataType) leaf {
	stored := s.MetaData().Schema.Column(column)
	at := place{s, column, stored}
	if dict, ok := original.(*arrow.DictionaryType); ok {
		original = dict.ValueType
	}
	binary := func(v []string) batch.View { return bytesView(v, stored) }
	switch stored.PhysicalType() {
	case parquet.Types.Boolean:
		return leafAt(at, keep[bool], false, func(v []bool) batch.View {
			return batch.View{Bool: func(i int) bool { return v[i] }}
		})
	case parquet.Types.Int32:
		return leafAt(at, keep[int32], 0, func(v []int32) batch.View { return integerView(v, stored, original) })
	case parquet.Types.Int64:
		return leafAt(at, keep[int64], 0, func(v []int64) batch.View { return integerView(v, stored, original) })
	case parquet.Types.Int96:
		return leafAt(at, keep[parquet.Int96], parquet.Int96{}, int96View)
	case parquet.Types.Float:
		return leafAt(at, keep[float32], 0, func(v []float32) batch.View {
			return batch.View{Number: func(i int) float64 { return float64(v[i]) }}
		})
	case parquet.Types.Double:
		return leafAt(at, keep[float64], math.NaN(), func(v []float64) batch.View {
			return batch.View{Number: func(i int) float64 { return v[i] }, Floats: v}
		})
	case parquet.Types.ByteArray:
		return leafAt(at, interner[parquet.ByteArray](), "", binary)
	}
	return leafAt(at, interner[parquet.FixedLenByteArray](), "", binary)
}

func leafAt[S, V any](at place, keep func([]V, []S) []V, null V, view func([]V) batch.View) leaf {
	return &typedLeaf[S, V]{place: at, keep: keep, view: view, null: null, groups: at.source.groups}
}

func keep[T any](kept, decoded []T) []T { return append(kept, decoded...) }

// interner returns a function that keeps bytes as strings. It copies a repeated value once,
// and forgets what it has seen when that is much, since then the values seldom repeat.
func interner[S ~[]byte]() func([]string, []S) []string {
	const most = 1 << 12
	seen := map[string]string{}
	return func(kept []string, decoded []S) []string {
		if len(seen) > most {
			clear(seen)
		}
		for _, b := range decoded {
			s, ok := seen[string(b)]
			if !ok {
				s = string(b)
				seen[s] = s
			}
			kept = append(kept, s)
		}
		return kept
	}
}

var units = map[schema.TimeUnitType]arrow.TimeUnit{
	schema.TimeUnitMillis: arrow.Millisecond, schema.TimeUnitMicros: arrow.Microsecond,
	schema.TimeUnitNanos: arrow.Nanosecond,
}

func integerView[T int32 | int64](v []T, stored *schema.Column, original arrow.DataType) (view batch.View) {
	digits := func(i int) string { return strconv.FormatInt(int64(v[i]), 10) }
	wide := stored.PhysicalType() == parquet.Types.Int64
	if duration, ok := original.(*arrow.DurationType); ok {
		return batch.View{Number: func(i int) float64 { return batch.Seconds(int64(v[i]), duration.Unit) }}
	}
	switch t := stored.LogicalType().(type) {
	case schema.DecimalLogicalType:
		view.SetDecimal(t.Scale(), digits)
		return view
	case schema.DateLogicalType:
		return batch.View{Time: func(i int) time.Time { return arrow.Date32(v[i]).ToTime() }}
	case schema.TimestampLogicalType:
		unit := units[t.TimeUnit()]
		return batch.View{Time: func(i int) time.Time { return arrow.Timestamp(v[i]).ToTime(unit) }}
	case schema.TimeLogicalType:
		unit := units[t.TimeUnit()]
		if wide {
			return batch.View{Text: func(i int) string { return arrow.Time64(v[i]).FormattedString(unit) }}
		}
		return batch.View{Text: func(i int) string { return arrow.Time32(v[i]).FormattedString(unit) }}
	case schema.IntLogicalType:
		if !t.IsSigned() {
			mask := uint64(math.MaxUint64) >> (64 - t.BitWidth())
			return batch.View{
				Number: func(i int) float64 { return float64(uint64(v[i]) & mask) }, Whole: wide,
				Text: func(i int) string { return strconv.FormatUint(uint64(v[i])&mask, 10) },
			}
		}
	}
	return batch.View{Number: func(i int) float64 { return float64(v[i]) }, Text: digits, Whole: wide}
}

// int96View reads the timestamps of Spark, Hive and Impala: nanoseconds since midnight, and a
// Julian day. As a count of nanoseconds they would end in 2262.
func int96View(v []parquet.Int96) batch.View {
	const julianDayOf1970 = 2440588
	return batch.View{Time: func(i int) time.Time {
		day := int64(int32(little.Uint32(v[i][8:]))) - julianDayOf1970
		return time.Unix(day*secondsPerDay, int64(little.Uint64(v[i][:]))).UTC()
	}}
}

func bytesView(v []string, stored *schema.Column) (view batch.View) {
	switch t := stored.LogicalType().(type) {
	case schema.StringLogicalType:
		view.Text = func(i int) string { return v[i] }
	case schema.DecimalLogicalType:
		view.SetDecimal(t.Scale(), func(i int) string { return signedDigits(v[i]) })
	case schema.Float16LogicalType:
		view.Number = func(i int) float64 { return batch.Half(little.Uint16([]byte(v[i]))) }
	case schema.UUIDLogicalType:
		view.Text = func(i int) string {
			return fmt.Sprintf("%x-%x-%x-%x-%x", v[i][:4], v[i][4:6], v[i][6:8], v[i][8:10], v[i][10:])
		}
	case schema.IntervalLogicalType:
		view.Number = func(i int) float64 { return intervalSeconds([]byte(v[i])) }
	case schema.NullLogicalType:
		view.Number = func(int) float64 { return math.NaN() }
	default:
		view.Text = func(i int) string { return batch.Binary(v[i]) }
	}
	return view
}

// signedDigits spells a big-endian integer in two's complement.
func signedDigits(raw string) string {
	n := new(big.Int).SetBytes([]byte(raw))
	if raw != "" && raw[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return n.String()
}

// intervalSeconds adds up months, days and milliseconds. A month has 30 days, as in SQL.
func intervalSeconds(raw []byte) float64 {
	part := func(k int) float64 { return float64(little.Uint32(raw[4*k:])) }
	return (30*part(0)+part(1))*secondsPerDay + part(2)/1000
}
