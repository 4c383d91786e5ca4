package lang

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/core/textfile"
)

// bundledDirectory stands for the directory of a bundled module.
const bundledDirectory = "<bundled>"

// ReadSource reads a script from r, in any common encoding.
func ReadSource(name string, r io.Reader) (Source, error) {
	data, err := textfile.ReadAll(r, MaxSource)
	var text string
	if err == nil {
		text, _, err = textfile.Decode(data)
	}
	var path *fs.PathError
	if err != nil && !errors.As(err, &path) {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return Source{Name: name, Text: text, Directory: filepath.Dir(name)}, err
}

// ReadFile reads the script at path.
func ReadFile(path string) (Source, error) {
	file, err := os.Open(path)
	if err != nil {
		return Source{}, err
	}
	defer file.Close()
	return ReadSource(path, file)
}

// modulePath returns the one name of a file that has several.
func modulePath(name string) string {
	if real, err := filepath.EvalSymlinks(name); err == nil {
		name = real
	}
	if absolute, err := filepath.Abs(name); err == nil {
		return absolute
	}
	return name
}

// load is the call that a load statement becomes.
func (in *Interpreter) load(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
	text := func(i int) string { return string(args[i].(starlark.String)) }
	source, err := in.find(text(0), text(1))
	if err != nil {
		return nil, fmt.Errorf("cannot load %s: %w", text(1), err)
	}
	path := modulePath(source.Name)
	module, seen := in.modules[path]
	if seen && module == nil {
		return nil, fmt.Errorf("cycle in load: %s -> %s", strings.Join(in.loading, " -> "), source.Name)
	}
	if !seen {
		in.modules[path], in.loading, module = nil, append(in.loading, source.Name), in.newNamespace()
		if _, err := in.execute(thread, module, source); err != nil {
			return nil, err
		}
		in.modules[path], in.loading = module, in.loading[:len(in.loading)-1]
	}
	var values starlark.Tuple
	for i := 2; i < len(args); i++ {
		if !module.assigned[text(i)] {
			return nil, fmt.Errorf("load: name %s not found in module %s%s", text(i), text(1), spell.Suggest(text(i), module.Variables()))
		}
		values = append(values, module.Get(text(i)))
	}
	return values, nil
}

// find reads the module beside the caller or, failing that, the bundled one.
func (in *Interpreter) find(directory, name string) (Source, error) {
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(directory, name)
	}
	text, err := fs.ReadFile(in.bundled, name)
	// A script that is named like a library means the library, not itself.
	itself := err == nil && len(in.loading) > 0 && modulePath(in.loading[len(in.loading)-1]) == modulePath(path)
	if directory != bundledDirectory && !itself {
		if source, err := ReadFile(path); !errors.Is(err, fs.ErrNotExist) {
			return source, err
		}
	}
	if err == nil {
		return Source{Name: bundledDirectory + "/" + name, Text: string(text), bundled: true}, nil
	}
	known, _ := fs.Glob(in.bundled, "*.star")
	nearby, _ := fs.Glob(os.DirFS(filepath.Dir(path)), "*.star")
	return Source{}, fmt.Errorf("there is no file %s, and no bundled library of that name%s", path, spell.Suggest(filepath.Base(name), append(known, nearby...)))
}
