package results

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// WriteJSON writes runs.jsonl: one line for each record.
func WriteJSON(w io.Writer, records []Record) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for i := range records {
		if err := encoder.Encode(&records[i]); err != nil {
			return err
		}
	}
	return nil
}

// ReadJSON reads what WriteJSON wrote. Numbers in Record.Point are float64.
func ReadJSON(r io.Reader) ([]Record, error) {
	var records []Record
	decoder := json.NewDecoder(r)
	for {
		var record Record
		switch err := decoder.Decode(&record); {
		case err == io.EOF:
			return records, nil
		case err != nil:
			return nil, fmt.Errorf("record %d: %w", len(records)+1, err)
		case record.Format < 1 || record.Format > Format:
			return nil, fmt.Errorf("record %d has format %d, and this release reads formats up to %d", len(records)+1, record.Format, Format)
		}
		records = append(records, record)
	}
}

// ReadFolder returns the records in a results folder's runs.jsonl.
func ReadFolder(dir string) ([]Record, error) {
	file, err := os.Open(filepath.Join(dir, "runs.jsonl"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	records, err := ReadJSON(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	return records, nil
}
