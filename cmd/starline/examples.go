package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/starline-lab/starline/scripts"
)

// bundledName returns the bundled file with that name, with or without its extension, or "".
func bundledName(name string) string {
	entries, _ := scripts.Files.ReadDir(".")
	for _, entry := range entries {
		if file := entry.Name(); name == file || name+path.Ext(file) == file {
			return file
		}
	}
	return ""
}

func examples(args []string) error {
	if len(args) > 1 {
		return usageErrorf("examples takes one name, got %d", len(args))
	}
	if len(args) == 1 && args[0] != "--help" && args[0] != "-h" {
		data, err := scripts.Files.ReadFile(bundledName(args[0]))
		if err != nil {
			return usageErrorf("there is no example %q; starline examples lists them", args[0])
		}
		_, err = os.Stdout.Write(data)
		return err
	}
	entries, _ := scripts.Files.ReadDir(".")
	for _, entry := range entries {
		data, _ := fs.ReadFile(scripts.Files, entry.Name())
		for line := range strings.Lines(string(data)) {
			if summary, ok := strings.CutPrefix(line, "# "); ok {
				fmt.Printf("%-20s %s", strings.TrimSuffix(entry.Name(), ".star"), summary)
				break
			}
		}
	}
	fmt.Println("\nPrint one: starline examples quickstart\nRun one:   starline examples quickstart | starline")
	return nil
}
