package repl

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

// maxHistory is the most inputs that can be recalled. The file keeps them all.
const maxHistory = 5000

// historyHeader starts the file. Each further line is one input as a JSON string,
// which keeps a block whole. A reader skips any other line.
const historyHeader = "# Starline history, format 1"

type history struct {
	path   string // "" if there is none
	last   string
	warned bool
}

func (h *history) load() (inputs []string) {
	data, _ := os.ReadFile(h.path) // a missing file is an empty history
	for line := range strings.Lines(string(data)) {
		var input string
		if json.Unmarshal([]byte(line), &input) == nil && input != "" {
			inputs, h.last = append(inputs, input), input
		}
	}
	return inputs[max(len(inputs)-maxHistory, 0):]
}

// add appends an input before it runs, so that no crash can lose it.
func (h *history) add(input string) {
	if h.path == "" || input == h.last {
		return
	}
	h.last = input
	if err := h.append(input); err != nil && !h.warned {
		h.warned = true
		fmt.Fprintf(os.Stderr, "warning: the history is not being saved: %v\n", err)
	}
}

func (h *history) append(input string) error {
	file, err := os.OpenFile(h.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer file.Close()
	var record strings.Builder
	if info, err := file.Stat(); err == nil && info.Size() == 0 {
		record.WriteString(historyHeader)
	}
	record.WriteString("\n") // first, so that a torn line cannot spoil this one
	encoder := json.NewEncoder(&record)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(input); err != nil {
		return err
	}
	_, err = file.WriteString(strings.TrimSuffix(record.String(), "\n"))
	return err
}
