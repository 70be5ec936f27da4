package dataframe

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
)

// A signature is how a binary format starts.
type signature struct {
	magic  string
	at     int                    // the offset of magic
	also   func(head []byte) bool // a further test, where magic could start a text
	what   string
	pkg    string // the subpackage that reads it, if any
	advice string
}

const (
	sasMagic = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\xc2\xea\x81"

	unpackIt   = "unpack it first"
	fromR      = "export the table from R with write.csv or arrow::write_parquet"
	fromAccess = "export the table from Access as CSV or xlsx"
)

// signatures also lists formats that cannot be read, so that such a file gets
// advice rather than a baffling error about its cells. An Arrow stream has no
// magic of its own, but starts with the continuation marker of its first
// message.
var signatures = []signature{
	{magic: "PAR1\x15", what: "Parquet", pkg: "parquet"},
	{magic: "PAR1", also: hasControls, what: "Parquet", pkg: "parquet"},
	{magic: "ARROW1\x00", what: "Arrow", pkg: "arrow"},
	{magic: "\xff\xff\xff\xff", what: "Arrow", pkg: "arrow"},
	{magic: "PK\x03\x04", what: "a workbook", pkg: "xlsx"},
	{magic: "<stata_dta>", what: "Stata", pkg: "stata"},
	{magic: "\x01", at: 2, also: isOldStata, what: "Stata", pkg: "stata"},
	{magic: "$FL2", also: hasControls, what: "SPSS", pkg: "spss"},
	{magic: "$FL3", also: hasControls, what: "SPSS", pkg: "spss"},
	{magic: sasMagic + "\x60", what: "SAS", pkg: "sas"},
	{magic: "HEADER RECORD*******LIB", what: "SAS transport", pkg: "sas"},

	{magic: sasMagic + "\x63", what: "a SAS catalog, which holds no table", advice: "read the sas7bdat file"},
	{magic: "**COMPRESSED**", what: "from SAS's PROC CPORT", advice: "restore it with PROC CIMPORT, as sas7bdat"},
	{magic: "SPSS PORT FILE", at: 46, what: "an SPSS portable file", advice: "save it as .sav, from SPSS or PSPP"},
	{magic: "ENCRYPTEDSAV", at: 8, what: "an encrypted SPSS file", advice: "save it with no password"},
	{magic: "PARE", also: hasControls, what: "encrypted Parquet", advice: "write it again without encryption"},
	{magic: "FEA1", also: hasControls, what: "Feather version 1", advice: "write it again as version 2"},
	{magic: "X\n\x00\x00\x00", what: "an RDS file of R", advice: "open it with readRDS, and " + fromR},
	{magic: "RDX", also: hasControls, what: "an RData file of R", advice: "open it with load, and " + fromR},
	{magic: "\x0b\x0e\x0a", what: "a qs file of R", advice: fromR},
	{magic: "\x80", also: isPickle, what: "a Python pickle", advice: "export it from pandas with to_parquet or to_csv"},
	{magic: "\x89HDF\r\n", what: "HDF5", advice: "export the table with pandas: read_hdf, then to_parquet"},
	{magic: "CDF", also: hasControls, what: "NetCDF", advice: "export it with xarray: to_dataframe, then to_parquet"},
	{magic: "MATLAB ", also: hasControls, what: "a MATLAB file", advice: "export the table with writetable"},
	{magic: "SQLite format 3\x00", what: "an SQLite database",
		advice: "export a table with sqlite3 -header -csv FILE 'SELECT * FROM name'"},
	{magic: "DUCK", at: 8, also: hasControls, what: "a DuckDB database",
		advice: "export a table with COPY name TO 'name.parquet'"},
	{magic: "Standard Jet DB", at: 4, what: "an Access database", advice: fromAccess},
	{magic: "Standard ACE DB", at: 4, what: "an Access database", advice: fromAccess},
	{magic: "PGDMP\x01", what: "a PostgreSQL dump", advice: `restore it, and export a table with \copy as CSV`},
	{magic: "PGCOPY\n\xff", what: "PostgreSQL's binary COPY", advice: "copy it again with FORMAT csv, HEADER"},
	{magic: "ORC", also: hasControls, what: "ORC", advice: "export it with pandas: read_orc, then to_parquet"},
	{magic: "Obj\x01", what: "Avro", advice: "export it as Parquet, or as JSON Lines with avro-tools tojson"},
	{magic: "\x03", also: hasControls, what: "a dBase table", advice: "save it as CSV from a spreadsheet"},
	{magic: "\xd0\xcf\x11\xe0", what: "an old (xls) or password-protected workbook",
		advice: "save it as xlsx or CSV, with no password"},
	{magic: "\x93NUMPY", what: "a NumPy array", advice: "read it as a matrix"},
	{magic: "%%MatrixMarket", what: "Matrix Market", advice: "read it as a matrix"},

	{magic: "\x28\xb5\x2f\xfd", what: "compressed with zstd", advice: unpackIt},
	{magic: "\x04\x22\x4d\x18", what: "compressed with lz4", advice: unpackIt},
	{magic: "\xfd7zXZ", what: "compressed with xz", advice: unpackIt + ", or if it is RDS or RData, " + fromR},
	{magic: "1AY&SY", at: 4, what: "compressed with bzip2", advice: unpackIt + ", or if it is RDS or RData, " + fromR},
	{magic: gunzip.Magic, what: "gzipped twice", advice: unpackIt},
	{magic: "7z\xbc\xaf", what: "a 7z archive", advice: unpackIt},
	{magic: "Rar!\x1a", what: "a RAR archive", advice: unpackIt},
	{magic: "ustar", at: 257, also: hasControls, what: "a tar archive", advice: unpackIt},
	{magic: "%PDF-", what: "a PDF", advice: "export the table as CSV"},
	{magic: "\x89PNG", what: "a PNG image", advice: "export the table as CSV"},
	{magic: "\xff\xd8\xff", what: "a JPEG image", advice: "export the table as CSV"},
	{magic: "<!DOCTYPE", what: "a web page", advice: "download the data that it shows"},
	{magic: "<!doctype", what: "a web page", advice: "download the data that it shows"},
	{magic: "<?xml", what: "XML", advice: "export the table as CSV"},
}

// identify returns the signature of the file that starts with head, if it has one.
func identify(head []byte) (signature, bool) {
	for _, s := range signatures {
		if s.at < len(head) && bytes.HasPrefix(head[s.at:], []byte(s.magic)) && (s.also == nil || s.also(head)) {
			return s, true
		}
	}
	return signature{}, false
}

// hasControls tells a binary file from a text whose first name is ORCID or PARENT.
func hasControls(head []byte) bool {
	return slices.ContainsFunc(head[:min(len(head), 256)], func(b byte) bool { return b < '\t' })
}

// isOldStata knows the releases before 117 by their number and their mark of byte order.
func isOldStata(head []byte) bool { return head[0] >= 102 && head[0] <= 115 && head[1] <= 2 }

// isPickle knows the protocols 2 to 5.
func isPickle(head []byte) bool { return len(head) > 1 && head[1] >= 2 && head[1] <= 5 }

// identifyZip tells a workbook from the other formats that are zip archives, by the names
// of the members. It leaves a damaged archive for the workbook's reader to report.
func identifyZip(workbook signature, file *io.SectionReader) signature {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return workbook
	}
	has := func(part string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.Contains(f.Name, part) })
	}
	const saveAs = "save it as xlsx or CSV"
	switch {
	case has("workbook.bin"):
		return signature{what: "a binary (xlsb) workbook", advice: saveAs}
	case has("word/document.xml"):
		return signature{what: "a Word document", advice: "paste the table into a spreadsheet, and " + saveAs}
	case has("xl/") || has("_rels/"):
		return workbook
	case has("mimetype") && has("content.xml"):
		return signature{what: "an OpenDocument (ods) file", advice: saveAs}
	case has(".iwa"):
		return signature{what: "an Apple Numbers file", advice: saveAs}
	case has(".npy"):
		return signature{what: "a NumPy (npz) archive", advice: "unpack it, and read an array as a matrix"}
	}
	return signature{what: "a zip archive", advice: unpackIt}
}

// refusal names the format, with the import that is lacking or the way to export it.
func (s signature) refusal() error {
	if s.pkg == "" {
		return problemf("the file is %s; %s", s.what, s.advice)
	}
	return problemf(`the file is %s; to read it, add import _ "github.com/lariat-stats/lariat/dataframe/%s"`,
		s.what, s.pkg)
}
