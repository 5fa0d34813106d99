// Package input is the one place where users' files are decoded and faults in
// them are described.
package input

import (
	"errors"
	"fmt"
	"strings"
)

// An Error is a fault in something that the user gave. It makes the command
// exit with status 2.
type Error struct {
	File   string // the file, or the flag, that holds the fault; may be empty
	Line   int    // from 1; 0 where there are no lines
	Cause  string
	Remedy string
}

// Error returns "file:line: cause; remedy".
func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File)
		if e.Line > 0 {
			fmt.Fprintf(&b, ":%d", e.Line)
		}
		b.WriteString(": ")
	}
	b.WriteString(e.Cause)
	if e.Remedy != "" {
		b.WriteString("; " + e.Remedy)
	}
	return b.String()
}

// IsError reports whether err is, or wraps, an *Error.
func IsError(err error) bool {
	var e *Error
	return errors.As(err, &e)
}
