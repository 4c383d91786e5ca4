package study

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/checkpoint"
	"github.com/starline-lab/starline/starlib/internal/engine"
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
func openStore(s *sweeper, directory string, refresh bool) (*store, error) {
	dependencies, err := lang.Explore(s.fn)
	if err != nil {
		return nil, err
	}
	st := &store{log: checkpoint.New(directory, s.fn.Name(), dependencies.Fingerprint(!s.frozen), Revision), grid: s.grid}
	if st.keys, err = s.grid.keys(!s.frozen); err != nil {
		return nil, err
	}
	r := &restorer{sweeper: s, refresh: refresh, first: make(map[caseKey]int, len(st.keys)), stale: map[int]bool{}, digests: map[string]string{}, unused: map[string]bool{}}
	for index, key := range slices.Backward(st.keys) {
		r.first[key] = index
	}
	if err := st.log.Read(s.call.Context(), r.visit); err != nil {
		return nil, err
	}
	stale := 0
	for index, key := range st.keys {
		if s.results[index] = s.results[r.first[key]]; r.stale[r.first[key]] {
			stale++
		}
	}
	r.report(directory, stale)
	return st, nil
}

// A restorer takes a sweep's results from the records of its checkpoint.
type restorer struct {
	*sweeper
	refresh bool
	first   map[caseKey]int   // the first case with each key
	stale   map[int]bool      // the cases whose result is from another revision of the solvers
	digests map[string]string // of the files as they are now

	// Records that are not used, by their case's text. They are true if they have a key of this sweep.
	unused    map[string]bool
	otherCode bool // some are from another function of this name
}

func (r *restorer) visit(record checkpoint.Record) {
	var key caseKey
	decoded, _ := hex.DecodeString(record.Key)
	copy(key[:], decoded)
	index, wanted := r.first[key]
	if record.OtherCode || !wanted || !r.filesAreUnchanged(record) {
		r.unused[record.Case] = r.unused[record.Case] || wanted && record.OtherCode
		r.otherCode = r.otherCode || record.OtherCode
		return
	}
	if record.Stale && (r.refresh || r.results[index] != nil) || r.results[index] != nil && !r.stale[index] {
		return
	}
	value, _ := plain.FromJSON(record.Result)
	row, ok := value.(*starlark.Dict)
	if !ok {
		return
	}
	row.Freeze()
	if r.results[index] = resultOf(row); record.Stale {
		r.stale[index] = true
	} else {
		delete(r.stale, index)
	}
	for path, digest := range record.Files {
		r.call.Session.Inputs.ReadFile(path, digest)
	}
}

func (r *restorer) filesAreUnchanged(record checkpoint.Record) bool {
	for path, digest := range record.Files {
		if _, known := r.digests[path]; !known {
			r.digests[path] = fileDigest(path)
		}
		if r.digests[path] != digest {
			return false
		}
	}
	return true
}

// report tells the user what was taken, and what was not.
func (r *restorer) report(directory string, stale int) {
	c, missing := r.call, r.missing()
	if len(missing) < len(r.results) && !c.Session.InSweep {
		c.Session.Engine.Console.Note(fmt.Sprintf("sweep: %d of %s taken from %s", len(r.results)-len(missing), render.Count(int64(len(r.results)), "case"), directory))
	}
	if stale > 0 {
		c.Session.Inputs.UseStale()
		c.Warn(fmt.Sprintf("%s of %s in %s came from another revision of the solvers, and may differ from today's; they are used, and starline --refresh computes them again",
			render.Count(int64(stale), "case"), r.fn.Name(), directory))
	}
	// A case that reads the same but has another key was stored with other code or data behind an argument.
	superseded := r.otherCode && len(missing) > 0 || slices.Contains(slices.Collect(maps.Values(r.unused)), true)
	if superseded || len(r.unused) > 0 && slices.ContainsFunc(missing, func(index int) bool {
		_, stored := r.unused[r.grid.describe(index)]
		return stored
	}) {
		c.Warn(fmt.Sprintf("%s has results of %s from other code or inputs; they are kept, but not used", directory, r.fn.Name()))
	}
}

// keys returns the key of each case. withState is as for [lang.Dependencies.Fingerprint].
func (g *grid) keys(withState bool) ([]caseKey, error) {
	labels := make([][]string, len(g.names))
	for axis, values := range g.values {
		for _, value := range values {
			dependencies, err := lang.Explore(value)
			if err != nil {
				return nil, err
			}
			labels[axis] = append(labels[axis], g.names[axis]+"="+dependencies.Fingerprint(withState))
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

func (st *store) save(index int, row *starlark.Dict, inputs *engine.Inputs) error {
	result, err := plain.JSON(row)
	if err != nil {
		return err
	}
	record := checkpoint.Record{Key: hex.EncodeToString(st.keys[index][:]), Case: st.grid.describe(index), Result: result}
	record.Files, record.Stale = inputs.Used()
	return st.log.Append(record)
}
