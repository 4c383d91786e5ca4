package study

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/checkpoint"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A store ties a sweep to its checkpoint.
type store struct {
	log  *checkpoint.Log
	grid *grid
	keys []caseKey
}

// A caseKey is a digest of a case's arguments, whatever their order or place in the grid.
type caseKey [16]byte

// openStore fills in the results that the checkpoint holds for the sweep's
// present code, arguments and files.
func openStore(s *sweeper, directory string) (*store, error) {
	dependencies, err := lang.Explore(s.fn)
	if err != nil {
		return nil, err
	}
	st := &store{log: checkpoint.New(directory, s.fn.Name(), dependencies.Fingerprint()), grid: s.grid}
	if st.keys, err = s.grid.keys(); err != nil {
		return nil, err
	}
	first := make(map[caseKey]int, len(st.keys))
	for index, key := range slices.Backward(st.keys) {
		first[key] = index
	}
	digests, outdated := map[string]string{}, false
	others, err := st.log.Read(s.call.Context(), func(record checkpoint.Record) {
		var key caseKey
		decoded, _ := hex.DecodeString(record.Key)
		copy(key[:], decoded)
		index, wanted := first[key]
		if !wanted || s.results[index] != nil {
			return
		}
		for path, digest := range record.Files {
			if _, known := digests[path]; !known {
				digests[path] = fileDigest(path)
			}
			if digests[path] != digest {
				outdated = true
				return
			}
			if s.call.Session.FileRead != nil {
				s.call.Session.FileRead(path, digest)
			}
		}
		value, _ := plain.FromJSON(record.Result)
		if row, ok := value.(*starlark.Dict); ok {
			row.Freeze()
			s.results[index] = resultOf(row)
		}
	})
	for index, key := range st.keys {
		s.results[index] = s.results[first[key]]
	}
	console, missing := s.call.Session.Engine.Console, len(s.missing())
	if missing < len(s.results) && !s.call.Session.InSweep {
		console.Note(fmt.Sprintf("sweep: %d of %s taken from %s", len(s.results)-missing, render.Count(int64(len(s.results)), "case"), directory))
	}
	if others && missing == len(s.results) || outdated && missing > 0 {
		console.Warn(fmt.Sprintf("%s has results of %s from other code or inputs; they are kept, but not used", directory, s.fn.Name()))
	}
	return st, err
}

// keys returns the key of each case.
func (g *grid) keys() ([]caseKey, error) {
	labels := make([][]string, len(g.names))
	for axis, values := range g.values {
		for _, value := range values {
			dependencies, err := lang.Explore(value)
			if err != nil {
				return nil, err
			}
			labels[axis] = append(labels[axis], g.names[axis]+"="+dependencies.Fingerprint())
		}
	}
	keys, parts := make([]caseKey, g.cases), make([]string, len(g.names))
	for index := range keys {
		for axis, place := range g.position(index) {
			parts[axis] = labels[axis][place]
		}
		slices.Sort(parts)
		sum := sha256.Sum256([]byte(strings.Join(parts, "\n")))
		keys[index] = caseKey(sum[:len(caseKey{})])
	}
	return keys, nil
}

func (st *store) save(index int, row *starlark.Dict, files map[string]string) error {
	result, err := plain.JSON(row)
	if err != nil {
		return err
	}
	return st.log.Append(checkpoint.Record{Key: hex.EncodeToString(st.keys[index][:]), Case: st.grid.describe(index), Files: files, Result: result})
}
