package gofault

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fsngen/internal/cmd/mutate/gofault/planted"
	"fsngen/internal/sys/toolchain"
)

// mutant is the path of a program that has faults behind switches.
type mutant string

// run runs the mutant in dir, where it finds its choice.
func (m mutant) run(ctx context.Context, dir string, choice planted.Choice, args ...string) (output string, err error) {
	text, _ := json.Marshal(choice) // numbers and strings always encode
	if err := os.WriteFile(filepath.Join(dir, planted.ChoiceFile), text, 0o666); err != nil {
		return "", err
	}
	raw, err := toolchain.Tool{Name: string(m)}.Run(ctx, dir, args...)
	return string(raw), err
}

// readCensus gives, by number, the greatest size of each fault that would have acted in dir.
func readCensus(dir string) (map[int]int, error) {
	text, err := os.ReadFile(filepath.Join(dir, planted.CensusFile))
	if err != nil {
		return nil, err
	}
	sizes := map[int]int{}
	for line := range strings.Lines(string(text)) {
		var number, size int
		if _, err := fmt.Sscan(line, &number, &size); err != nil {
			return nil, fmt.Errorf("%s: %q: %w", planted.CensusFile, line, err)
		}
		sizes[number] = max(sizes[number], size)
	}
	return sizes, nil
}
