package lsp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fsngen/internal/sys/toolchain"
)

// CBC looks at its clock only between steps.
const solverGrace = 2 * time.Second

// solveCover chooses the fewest candidates, and no more than most, that hold every link. It returns nil if it finds none.
func solveCover(ctx context.Context, candidates []path, links, most int, limit time.Duration) (chosen []path, finished bool, err error) {
	dir, err := os.MkdirTemp("", "fsngen-lsp-")
	if err != nil {
		return nil, false, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.WriteFile(filepath.Join(dir, "cover.lp"), coverProgram(candidates, links, most), 0o600); err != nil {
		return nil, false, err
	}
	bounded, cancel := context.WithTimeout(ctx, limit+solverGrace)
	defer cancel()
	start := time.Now()
	_, err = toolchain.CBC.Run(bounded, dir, "cover.lp", "timeMode", "elapsed", "seconds", fmt.Sprint(limit.Seconds()),
		"preprocess", "off", "solve", "solution", "cover.txt")
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, false, ctx.Err()
	} else if err != nil {
		return nil, false, err
	}
	solution, err := os.ReadFile(filepath.Join(dir, "cover.txt"))
	if err != nil {
		return nil, false, fmt.Errorf("cbc gave no solution: %w", err)
	}
	status, values, _ := strings.Cut(strings.ToLower(string(solution)), "\n")
	if strings.Contains(status, "infeasible") {
		return nil, time.Since(start) < limit, nil // a search that was cut short proves nothing
	}
	covered := make([]bool, links)
	for line := range strings.Lines(values) {
		var row, candidate int
		var value float64
		if _, err := fmt.Sscanf(strings.TrimSpace(line), "%d p%d %g", &row, &candidate, &value); err == nil && value > 0.5 && candidate < len(candidates) {
			chosen = append(chosen, candidates[candidate])
			for _, l := range candidates[candidate] {
				covered[l] = true
			}
		}
	}
	if len(chosen) > most || slices.Contains(covered, false) {
		return nil, false, nil // stopped with only a fractional answer
	}
	return chosen, strings.HasPrefix(status, "optimal"), nil
}

// coverProgram is in LP format, with a binary variable for each candidate.
func coverProgram(candidates []path, links, most int) []byte {
	var all, names []byte
	holders := make([][]byte, links)
	for i, p := range candidates {
		all, names = fmt.Appendf(all, " + p%d\n", i), fmt.Appendf(names, " p%d\n", i)
		for _, l := range p {
			holders[l] = fmt.Appendf(holders[l], " + p%d\n", i)
		}
	}
	text := fmt.Appendf(nil, "Minimize\n paths:%sSubject To\n fewer:%s <= %d\n", all, all, most)
	for l, sum := range holders {
		text = fmt.Appendf(text, " link%d:%s >= 1\n", l, sum)
	}
	return fmt.Appendf(text, "Binary\n%sEnd\n", names)
}
