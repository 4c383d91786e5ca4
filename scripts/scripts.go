// Package scripts holds the studies, libraries and sample data that are bundled
// in the starline binary.
package scripts

import "embed"

// Files holds each bundled file under its bare name. A script's first line is a
// comment that says what it does.
//
//go:embed *.star *.csv *.md *.sbatch
var Files embed.FS
