// Package query answers lookups that arrive as lines of text, from the Verilog or the golden model.
package query

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/format"
	"fsngen/internal/sys/interrupt"
	"fsngen/table"
)

const maxLineBytes = 1 << 16

// isColumnTitles recognises a header row. Other words may be a mistyped lookup, which must not go unanswered.
var isColumnTitles = regexp.MustCompile(`(?i)^((ip|ipv4|ipv6|address|addresses|addr|host|destination|dest|dst|source|src|` +
	`header|headers|packet|flow|port|sport|dport|proto|protocol|rule)([ \t,_-]+|$))+$`).MatchString

// Query is lines to answer for a design.
type Query struct {
	Design *hdlgen.Design
	In     io.Reader
	Out    io.Writer
	// Start gives the hardware to ask. If it is nil the golden model answers.
	Start func() (Hardware, error)
}

// Hardware answers lookups on a stream: a simulator, or a board.
type Hardware interface {
	device.LookupBus
	Close() error
}

// open starts the hardware, and learns what its tables hold.
func (q Query) open(ctx context.Context) (Hardware, *device.Device, error) {
	hardware, err := q.Start()
	if err != nil {
		return nil, nil, err
	}
	driver, err := interrupt.Abandon(ctx, func() (*device.Device, error) { return device.Open(q.Design, hardware, device.Options{}) })
	if err == nil && !driver.Known() {
		err = driver.Check()
	}
	if err != nil {
		_ = hardware.Close()
	}
	return hardware, driver, err
}

// answerer gives the result of each question: a word, or "" for none.
type answerer[Q any] func(questions []Q) ([]string, error)

// serve prints each line with its result. Lines are answered in batches, and a batch ends when
// the input pauses, so that someone typing gets an answer a line. A bad line ends the run, after
// those before it have been answered.
func serve[Q any](ctx context.Context, in io.Reader, out io.Writer, parse func(string) (Q, error), answer answerer[Q]) error {
	// A read from a terminal cannot be interrupted, so it is left behind instead.
	done := make(chan error, 1)
	go func() {
		done <- serveLines(bufio.NewReaderSize(format.StreamText(in), maxLineBytes), bufio.NewWriter(out), parse, answer)
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func serveLines[Q any](in *bufio.Reader, out *bufio.Writer, parse func(string) (Q, error), answer answerer[Q]) error {
	var lines []string
	var questions []Q
	flush := func() error {
		results, err := answer(questions)
		for i, result := range results {
			if result == "" {
				result = "-"
			}
			_, _ = out.WriteString(lines[i] + " " + result + "\n") // Flush reports it
		}
		lines, questions = lines[:0], questions[:0]
		return errors.Join(err, out.Flush())
	}
	started := false
	for number := 1; ; number++ {
		raw, readErr := in.ReadSlice('\n')
		if errors.Is(readErr, bufio.ErrBufferFull) {
			return errors.Join(flush(), &table.InputError{File: "stdin", Line: number, Cause: "the line is over 64 KiB; give one lookup a line"})
		}
		if line := format.TidyLine(string(raw)); line != "" {
			question, err := parse(line)
			switch {
			case err == nil:
				lines, questions = append(lines, line), append(questions, question)
			case started:
				return errors.Join(flush(), &table.InputError{File: "stdin", Line: number, Cause: err.Error()})
			case !isColumnTitles(line):
				return &table.InputError{File: "stdin", Line: number, Cause: err.Error() + ", and put # before a title"}
			}
			started = true
		}
		if errors.Is(readErr, io.EOF) {
			return flush()
		} else if readErr != nil {
			return errors.Join(flush(), readErr)
		}
		if waiting, _ := in.Peek(in.Buffered()); !bytes.Contains(waiting, []byte{'\n'}) {
			if err := flush(); err != nil {
				return err
			}
		}
	}
}
