package lariat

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
)

// Encoded moments are a line of JSON, each fold's own encoding, which all have
// one length, and a CRC-32 of all that.
const (
	momentsFormat  = "lariat-moments"
	momentsVersion = 1
)

type momentsHeader struct {
	Format  string        `json:"format"`
	Version int           `json:"version"`
	Design  momentsDesign `json:"design"`
	Labels  []string      `json:"labels"`

	Dropped    int      `json:"dropped"`
	Weightless int      `json:"weightless"`
	Imputed    int      `json:"imputed"`
	Warnings   []string `json:"warnings,omitempty"`
}

// A momentsDesign is what moments must share to be added.
type momentsDesign struct {
	Schema    json.RawMessage `json:"schema"`
	Responses []string        `json:"responses"`
	Weights   string          `json:"weights,omitempty"`
	Dealer    dealer          `json:"folds"`
}

func (s *Moments) design() (momentsDesign, error) {
	schema, err := json.Marshal(s.spec.schema)
	return momentsDesign{schema, s.spec.responses, s.spec.weights, s.dealer}, err
}

func (s *Moments) sameDesign(other *Moments) (bool, error) {
	own, err := s.design()
	if err != nil {
		return false, err
	}
	others, err := other.design()
	return reflect.DeepEqual(own, others), err
}

// MarshalBinary encodes the moments exactly, with a version and a checksum. For
// q columns and responses together, each fold takes about 4q² bytes.
func (s *Moments) MarshalBinary() ([]byte, error) {
	if s.spec == nil {
		return nil, errBlankMoments
	}
	design, err := s.design()
	if err != nil {
		return nil, err
	}
	c, labels := s.spec.counts, slices.Sorted(maps.Keys(s.folds))
	data, err := json.Marshal(momentsHeader{momentsFormat, momentsVersion, design, labels, c.dropped, c.weightless, c.imputed, s.spec.warnings})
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
		return errorf("these are not encoded moments")
	case h.Version > momentsVersion:
		return errorf("the moments are in version %d of the format, and this release reads up to %d; use a newer one", h.Version, momentsVersion)
	case err != nil || h.Version != momentsVersion || end <= len(line) || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]):
		return errorf("the moments are damaged or cut short; read the data again")
	}
	decoded, err := h.restore()
	if err == nil {
		err = decoded.restoreFolds(h.Labels, data[len(line)+1:end])
	}
	if err != nil {
		return errorf("the moments cannot be used: %s", unprefixed(err))
	}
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
	case opts.Matrix || form == formula.NoResponse || form == formula.Surv || schema.Classes() != nil || len(d.Responses) == 0 || len(schema.Names()) == 0:
		return nil, errors.New("their formula is not that of a Gaussian model")
	case unknown(d.Weights) || unknown(d.Dealer.FoldColumn) || unknown(d.Dealer.GroupColumn):
		return nil, errors.New("their formula does not reserve the column of weights, folds or groups")
	case d.Dealer.FoldColumn == "" && (d.Dealer.Folds < 2 || d.Dealer.Folds > mostFolds) || d.Dealer.FoldColumn != "" && d.Dealer.Folds != 0:
		return nil, fmt.Errorf("they have %d folds", d.Dealer.Folds)
	case min(h.Dropped, h.Weightless, h.Imputed) < 0:
		return nil, errors.New("a count of rows is negative")
	}
	s := &spec{
		schema: schema, outcome: outcome{family: family.Gaussian{}, responses: d.Responses}, names: schema.Names(), weights: d.Weights,
		counts: rowCounts{dropped: h.Dropped, weightless: h.Weightless, imputed: h.Imputed}, warnings: h.Warnings,
	}
	return &Moments{s, d.Dealer, map[string]*glmpath.Moments{}}, nil
}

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
		s.spec.counts.used += int(fold.Rows())
		if p != len(s.spec.names) || responses != len(s.spec.responses) || fold.Rows() == 0 || s.spec.counts.used < 0 || s.folds[label] != nil {
			return fmt.Errorf("the fold %q is empty, repeated or of another design", label)
		}
		s.folds[label] = fold
	}
	return nil
}
