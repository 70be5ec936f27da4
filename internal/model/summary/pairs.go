package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/document"
)

// A pairSearch says how many pairs were searched, and which are in the chosen model.
type pairSearch struct {
	Searched int      `json:"searched"`
	Found    []string `json:"found"` // in order of entry into the path
}

// pairSearch returns nil unless the formula calls pairs().
func (r Result) pairSearch() *pairSearch {
	search := r.Schema.Search()
	if search == nil {
		return nil
	}
	s := &pairSearch{Found: []string{}}
	for range search.Pairs() {
		s.Searched++
	}
	support := r.Chosen.Support
	for _, t := range search.Found {
		if at, _ := slices.BinarySearch(support, t.Start); at < len(support) && support[at] < t.End {
			s.Found = append(s.Found, t.Name)
		}
	}
	return s
}

// describePairs adds the outcome of any search for pairs.
func (r Result) describePairs(d *document.Document) {
	const mostNamed = 8
	s := r.pairSearch()
	if s == nil {
		return
	}
	fact := fmt.Sprintf("%s found of %s searched", document.Count(len(s.Found)), document.Count(s.Searched))
	switch {
	case len(s.Found) > mostNamed:
		fact += "; the first to enter are " + strings.Join(s.Found[:mostNamed], ", ")
	case len(s.Found) > 0:
		fact += ": " + strings.Join(s.Found, ", ")
	}
	d.Add("Pairs", fact)
}
