package cases

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// coded opens a file whose one variable has a byte in each row.
func coded(t *testing.T, values []byte, labels map[float64]string) format.Table {
	v := Variable{Name: "v", Number: func(row []byte) float64 { return float64(row[0]) }, Labels: map[Code]string{}}
	for number, label := range labels {
		v.Labels[Code{Number: number}] = label
	}
	file := io.NewSectionReader(bytes.NewReader(values), 0, int64(len(values)))
	rows := func() Rows { return Fixed(NewCursor(file, nil, 0), len(values), 1) }
	table, err := File{Variables: []Variable{v}, Rows: rows}.Table(format.Request{
		Want: func(string) format.Want { return format.AsStored },
	})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func orderOf(f format.Frame) []string {
	c, _ := f.(*dataframe.Frame).Column("v")
	return c.Order()
}

func TestWhichLabelsMakeAFactor(t *testing.T) {
	for _, c := range []struct {
		values []byte
		labels map[float64]string
		want   []string
	}{
		{[]byte{1, 2, 3, 4, 5}, map[float64]string{1: "never", 5: "always"}, nil},
		{[]byte{0, 1}, map[float64]string{97: "other", 98: "unsure", 99: "refused"}, nil},
		{[]byte{10, 2, 7}, map[float64]string{2: "south", 10: "north"}, []string{"south", "7", "north"}},
		{[]byte{1, 2, 3}, map[float64]string{1: "no", 2: "no", 3: ""}, []string{"no (1)", "no (2)", "3"}},
	} {
		if got := orderOf(coded(t, c.values, c.labels).Empty); !slices.Equal(got, c.want) {
			t.Errorf("%v with the labels %v has the levels %q, want %q", c.values, c.labels, got, c.want)
		}
	}
}

func TestTheFirstChunkKnowsTheLastLevel(t *testing.T) {
	values := append(bytes.Repeat([]byte{1, 3}, format.ChunkRows(1)/2), 2)
	table := coded(t, values, map[float64]string{1: "low", 3: "high"})
	for _, rows := range []int{len(values) - 1, 1} {
		chunk, err := table.Next()
		if err != nil {
			t.Fatal(err)
		}
		if got := orderOf(chunk.Frame); chunk.Rows != rows || !slices.Equal(got, []string{"low", "2", "high"}) {
			t.Errorf("a chunk has %d rows and the levels %q", chunk.Rows, got)
		}
	}
}

func TestUndeclaredText(t *testing.T) {
	for raw, want := range map[string]string{"caf\xe9": "café", "cafe\u0301": "café", "Кт\xd0": "Кт", "\x80 5": "€ 5"} {
		if got := newDecoder("", nil).decode(raw); got != want {
			t.Errorf("%q is decoded as %q, want %q", raw, got, want)
		}
	}
}
