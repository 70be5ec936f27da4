package stream

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"reflect"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
)

// Encoded moments are a line of JSON, each fold's own encoding, which all have
// one length, and a CRC-32 of all that.
const (
	momentsFormat  = "lariat-moments"
	momentsVersion = 1
)

// A momentsHeader is the line of JSON. The rows used are counted by the folds themselves.
type momentsHeader struct {
	Format  string        `json:"format"`
	Version int           `json:"version"`
	Design  momentsDesign `json:"design"`
	Labels  []string      `json:"labels"`

	Dropped    int      `json:"dropped"`
	Weightless int      `json:"weightless"`
	Imputed    int      `json:"imputed"`
	Warnings   []string `json:"warnings,omitempty"`

	Range   model.Range   `json:"range"`
	Lacking model.Lacking `json:"lacking,omitempty"`
	Notes   []string      `json:"notes,omitempty"`
}

// A momentsDesign is what moments must share to be added.
type momentsDesign struct {
	Schema    json.RawMessage `json:"schema"`
	Responses []string        `json:"responses"`
	Weights   string          `json:"weights,omitempty"`
	Split     split           `json:"folds"`
	Merged    bool            `json:"merge_levels,omitzero"`
}

// design leaves out the family, since every quadratic one has the same moments.
func (s *Moments) design() (momentsDesign, error) {
	schema, err := json.Marshal(s.spec.Schema)
	return momentsDesign{schema, s.spec.Responses, s.spec.Weights, s.split, s.spec.MergesLevels()}, err
}

// sameDesign compares encodings, since the two may have been learned or decoded apart.
func (s *Moments) sameDesign(other *Moments) (bool, error) {
	own, err := s.design()
	if err != nil {
		return false, err
	}
	others, err := other.design()
	return reflect.DeepEqual(own, others), err
}

// MarshalBinary encodes the moments exactly, with the folds in the order of their labels.
func (s *Moments) MarshalBinary() ([]byte, error) {
	if s.spec == nil {
		return nil, errBlankMoments
	}
	design, err := s.design()
	if err != nil {
		return nil, err
	}
	c, labels := s.spec.Counts, slices.Sorted(maps.Keys(s.folds))
	data, err := json.Marshal(momentsHeader{
		momentsFormat, momentsVersion, design, labels, c.Dropped, c.Weightless, c.Imputed, s.spec.Warnings,
		s.spec.Range, s.spec.Lacking, s.spec.Notes,
	})
	if err != nil {
		return nil, err
	}
	data = append(data, '\n')
	for _, label := range labels {
		fold, err := s.folds[label].MarshalBinary()
		if err != nil {
			return nil, err
		}
		data = append(data, fold...)
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

// UnmarshalBinary replaces s with what [Moments.MarshalBinary] encoded, unless
// data are damaged or do not agree with themselves.
func (s *Moments) UnmarshalBinary(data []byte) error {
	line, _, _ := bytes.Cut(data, []byte("\n"))
	var h momentsHeader
	err := json.Unmarshal(line, &h)
	end := len(data) - crc32.Size
	switch {
	case !bytes.HasPrefix(data, []byte(`{"format":"`+momentsFormat+`"`)):
		return model.Errorf("these are not encoded moments")
	// The version is judged before the checksum, which a later version may compute otherwise.
	case h.Version > momentsVersion:
		return model.Errorf("the moments are in version %d of the format, and this release reads up to %d; "+
			"use a newer one", h.Version, momentsVersion)
	case err != nil || h.Version != momentsVersion || end <= len(line) ||
		crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]):
		return model.Errorf("the moments are damaged or cut short; read the data again")
	}
	decoded, err := h.restore()
	if err == nil {
		err = decoded.restoreFolds(h.Labels, data[len(line)+1:end])
	}
	if err != nil {
		return model.Errorf("the moments cannot be used: %s", model.Unprefixed(err))
	}
	// Only a success touches s.
	*s = *decoded
	return nil
}

// restore returns the moments of the header's design, without their folds.
func (h *momentsHeader) restore() (*Moments, error) {
	d, schema := h.Design, new(formula.Schema)
	if err := schema.UnmarshalJSON(d.Schema); err != nil {
		return nil, err
	}
	opts, form := schema.Options(), schema.Formula().Form()
	unknown := func(column string) bool { return column != "" && !slices.Contains(opts.Reserved, column) }
	switch {
	case opts.Matrix || form == formula.NoResponse || form == formula.Surv ||
		schema.Classes() != nil || len(d.Responses) == 0 || len(schema.Names()) == 0:
		return nil, errors.New("their formula is not that of a Gaussian model")
	case unknown(d.Weights) || unknown(d.Split.FoldColumn) || unknown(d.Split.GroupColumn):
		return nil, errors.New("their formula does not reserve the column of weights, folds or groups")
	case d.Split.FoldColumn == "" && (d.Split.Folds < 2 ||
		d.Split.Folds > mostFolds) || d.Split.FoldColumn != "" && d.Split.Folds != 0:
		return nil, fmt.Errorf("they have %d folds", d.Split.Folds)
	case min(h.Dropped, h.Weightless, h.Imputed) < 0:
		return nil, errors.New("a count of rows is negative")
	}
	s := &model.Spec{
		Schema: schema, Names: schema.Names(), Weights: d.Weights, Warnings: h.Warnings, Range: h.Range,
		Lacking: h.Lacking, Notes: h.Notes,
		Outcome: model.Outcome{Given: family.Gaussian{}, Family: family.Gaussian{}, Responses: d.Responses},
		Counts:  model.RowCounts{Dropped: h.Dropped, Weightless: h.Weightless, Imputed: h.Imputed},
	}
	if d.Merged {
		s.Settings = []string{model.MergedSetting}
	}
	return &Moments{s, d.Split, map[string]*glmpath.Moments{}}, nil
}

// restoreFolds decodes a fold for each label from equal parts of data, and counts their rows.
func (s *Moments) restoreFolds(labels []string, data []byte) error {
	size := len(data) / max(1, len(labels))
	if size*len(labels) != len(data) {
		return errors.New("their folds do not match the labels")
	}
	for at, label := range labels {
		fold := new(glmpath.Moments)
		if err := fold.UnmarshalBinary(data[at*size:][:size]); err != nil {
			return err
		}
		p, responses := fold.Dims()
		s.spec.Counts.Used += int(fold.Rows())
		if p != len(s.spec.Names) || responses != len(s.spec.Responses) ||
			fold.Rows() == 0 || s.spec.Counts.Used < 0 || s.folds[label] != nil {
			return fmt.Errorf("the fold %q is empty, repeated or of another design", label)
		}
		s.folds[label] = fold
	}
	return nil
}
