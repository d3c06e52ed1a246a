// Command bench measures fsngen beside a peer or a baseline, and rewrites the sections of
// docs/figures.md that it ran. With no arguments it runs them all. It then fills in the figures that
// other pages repeat; the argument "quotes" does only that.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
)

// section is one measurement, and one heading of the page.
type section struct {
	name, title string
	run         func(*bench) error
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, chosen []string) error {
	if len(chosen) > 1 && chosen[0] == measureFlag {
		return measure(ctx, chosen[1:])
	}
	if slices.Equal(chosen, []string{quotesName}) {
		return fillQuotes(".")
	}
	names := []string{quotesName}
	for _, s := range sections {
		names = append(names, s.name)
	}
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no section %q; choose among %s", name, strings.Join(names, ", "))
		}
	}
	b, err := newBench(ctx)
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	var failures error
	for _, s := range sections {
		if len(chosen) > 0 && !slices.Contains(chosen, s.name) {
			continue
		}
		fmt.Printf("\n## %s\n\n", s.title)
		b.text.Reset()
		switch err := s.run(b); {
		case errors.Is(err, errNoCorpus):
			fmt.Println("Not run:", err)
		case err != nil:
			failures = errors.Join(failures, fmt.Errorf("%s: %w", s.name, err))
		default:
			failures = errors.Join(failures, rewritePage(s, b.text.String()+b.method(s)))
		}
	}
	return errors.Join(failures, fillQuotes("."))
}
