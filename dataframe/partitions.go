package dataframe

import (
	"io"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// A partFile is one member of a folder.
type partFile struct {
	path   string
	size   int64
	format signature
	keys   []partitionKey // from the outermost folder in
}

// A partitionKey is what a folder named name=value says of every row under it.
type partitionKey struct{ name, value string }

// logs are the entries by which a table format marks its folder. Such a folder keeps the
// files of deleted and replaced rows, so it is not the sum of its files.
var logs = map[string]string{"_delta_log": "a Delta Lake", ".hoodie": "a Hudi", ".metadata.json": "an Iceberg"}

// dataName matches the name of a file that holds rows, and so may not be passed over.
var dataName = regexp.MustCompile(
	`(?i)^(part[-_.]?)?\d[^.]*$|\.(parquet|parq|pq|arrow|feather|csv|tsv|jsonl|ndjson|gz|orc|avro|xlsx|dta|sav)$`)

// listMembers returns the Parquet and Arrow files under a folder, in the order of their
// names. Like the programs that write such folders, it passes over names that start with a
// dot or an underscore.
func listMembers(folder string, keys []partitionKey, depth int) ([]partFile, error) {
	if depth > format.MaxDepth {
		return nil, problemf("its folders nest more than %d deep; remove any link that leads back up", format.MaxDepth)
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var members []partFile
	for _, entry := range entries {
		name := entry.Name()
		for mark, table := range logs {
			if strings.HasSuffix(name, mark) {
				return nil, problemf("the folder is %s table, whose files may hold rows that were deleted; "+
					"export its current rows as Parquet", table)
			}
		}
		key, value, keyed := strings.Cut(name, "=")
		if name[0] == '.' || name[0] == '_' && !keyed {
			continue
		}
		path := filepath.Join(folder, name)
		info, err := os.Stat(path)
		var found []partFile
		switch {
		case err != nil:
		case info.IsDir() && keyed && key != "":
			found, err = listMembers(path, append(slices.Clip(keys), newPartitionKey(key, value)), depth+1)
		case info.IsDir():
			found, err = listMembers(path, keys, depth+1)
		case info.Mode().IsRegular() && info.Size() > 0:
			found, err = asMember(partFile{path: path, size: info.Size(), keys: keys})
		}
		if err != nil {
			return nil, err
		}
		members = append(members, found...)
	}
	return members, nil
}

// asMember returns m with its format, or nothing for a file such as a README.
func asMember(m partFile) ([]partFile, error) {
	f, err := os.Open(m.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	head, err := io.ReadAll(io.LimitReader(f, 512))
	m.format, _ = identify(head)
	switch {
	case err != nil:
		return nil, err
	case m.format.pkg == "parquet" || m.format.pkg == "arrow":
		return []partFile{m}, nil
	case dataName.MatchString(filepath.Base(m.path)):
		return nil, &ReadError{Path: m.path, Problem: "a folder is read as one table only if its files are " +
			"Parquet or Arrow, and this is neither; move it out, or name the file to read"}
	}
	return nil, nil
}

// newPartitionKey undoes Hive's escapes, such as %2F for a slash, and its name for a null.
func newPartitionKey(name, value string) partitionKey {
	unescape := func(s string) string {
		if plain, err := url.PathUnescape(s); err == nil {
			return plain
		}
		return s
	}
	if value == "__HIVE_DEFAULT_PARTITION__" {
		value = ""
	}
	return partitionKey{unescape(name), unescape(value)}
}

// partitionColumn returns the values of a key, which has a row for each member, as the
// first kind that fits them all. Codes such as 01 stay text.
func partitionColumn(name string, values []string, c *config) Column {
	if c.want(name) != format.AsStored {
		return Strings(name, values)
	}
	numbers, bools, times := builder{name: name}, builder{name: name, kind: Bool}, builder{name: name, kind: Time}
	for _, value := range values {
		text := []byte(value)
		if c.isMissing(text) {
			numbers.appendMissing()
			bools.appendMissing()
			times.appendMissing()
			continue
		}
		if v, ok := parse.Plain(text, '.'); ok && !isCode(text) {
			numbers.floats = append(numbers.floats, v)
		} else if b, ok := parse.Bool(text); ok {
			bools.floats = append(bools.floats, indicator(b))
		} else if t, ok := parse.Date(text, 0); ok {
			times.times = append(times.times, t)
		}
	}
	for _, b := range []*builder{&numbers, &bools, &times} {
		if col := b.finish(); col.Len() == len(values) && (hasValue(col) || !hasValue(Strings(name, values))) {
			return col
		}
	}
	return Strings(name, values)
}

func hasValue(c Column) bool {
	for i := range c.Len() {
		if !c.IsMissing(i) {
			return true
		}
	}
	return false
}
