package dataframe

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"
)

func TestForeignFormatsAreNamed(t *testing.T) {
	for head, want := range map[string]string{
		"X\n\x00\x00\x00\x03\x00\x04": "RDS",
		"RDX3\nX\n\x00\x00\x00\x03":   "RData",
		"\x80\x05\x95\x10\x00":        "pickle",
		"\x89HDF\r\n\x1a\n":           "HDF5",
		"SQLite format 3\x00\x10":     "SQLite",
		"ORC\x11\x00\x00\n":           "ORC",
		"Obj\x01\x04\x14avro.codec":   "Avro",
		"12345678DUCK\x40\x00":        "DuckDB",
		"BZh61AY&SY":                  "bzip2",
		"\xd0\xcf\x11\xe0\xa1":        "xls",
		"\x72\x02\x01\x00":            `dataframe/stata"`,
		"ORCID,y\n1,2\n":              "",
		"PARENT,y\n1,2\n":             "",
		"CDF\tPDF\n1\t2\n":            "",
	} {
		s, binary := identify([]byte(head))
		if binary != (want != "") || binary && !strings.Contains(s.refusal().Error(), want) {
			t.Errorf("%q is taken for %q, want %q", head, s.what, want)
		}
	}
}

func TestZipArchivesAreToldApart(t *testing.T) {
	for members, want := range map[string]string{
		"_rels/.rels xl/workbook.xml":       "a workbook",
		"_rels/.rels xl/workbook.bin":       "a binary (xlsb) workbook",
		"mimetype content.xml manifest.rdf": "an OpenDocument (ods) file",
		"data.csv":                          "a zip archive",
	} {
		var buf bytes.Buffer
		w := zip.NewWriter(&buf)
		for name := range strings.FieldsSeq(members) {
			if _, err := w.Create(name); err != nil {
				t.Fatal(err)
			}
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		s, _ := identify(buf.Bytes())
		if got := identifyZip(s, io.NewSectionReader(bytes.NewReader(buf.Bytes()), 0, int64(buf.Len()))); got.what != want {
			t.Errorf("%s is taken for %s, want %s", members, got.what, want)
		}
	}
}
