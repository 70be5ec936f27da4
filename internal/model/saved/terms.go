package saved

import (
	"bytes"
	"encoding/json"

	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// rankedKey is the one key of a schema that makes no difference to a prediction. The first
// release refuses a schema with a key that it does not know, so a file has it beside the schema.
const rankedKey = "ranked"

// liftRanked moves that key out of f's schema, if it is there.
func (f *modelFile) liftRanked() error {
	if !bytes.Contains(f.Schema, []byte(`"`+rankedKey+`":`)) {
		return nil
	}
	return f.editSchema(func(keys map[string]json.RawMessage) {
		f.Ranked = keys[rankedKey]
		delete(keys, rankedKey)
	})
}

// lowerRanked is the inverse of liftRanked.
func (f *modelFile) lowerRanked() error {
	if f.Ranked == nil {
		return nil
	}
	return f.editSchema(func(keys map[string]json.RawMessage) { keys[rankedKey] = f.Ranked })
}

func (f *modelFile) editSchema(edit func(keys map[string]json.RawMessage)) (err error) {
	var keys map[string]json.RawMessage
	if err := unmarshal(f.Schema, &keys); err != nil {
		return err
	}
	edit(keys)
	f.Schema, err = json.Marshal(keys)
	return err
}

// restoreMeans adds any means of the columns to r.
func (f *modelFile) restoreMeans(r *fitted.Result) error {
	if len(f.Means) == 0 {
		return nil
	}
	r.Means = convert[float64](f.Means)
	if len(r.Means) != len(r.Names) || !allFinite(r.Means) {
		return damaged("it does not have a finite mean for each of the columns")
	}
	return nil
}
