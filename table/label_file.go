package table

import (
	"bufio"
	"fmt"
	"io"

	"fsngen/internal/format/labels"
)

// ReadLabels reads a label table. Every error is an *InputError.
func ReadLabels(path string) (*LabelFile, error) { return parseFile(path, ParseLabels) }

// ParseLabels is ReadLabels for a stream, which messages call name.
func ParseLabels(r io.Reader, name string) (*LabelFile, error) {
	read, err := labels.Read(r, name, labels.Limits{
		FirstLabel: FirstLabel, LastLabel: LastLabel, DefaultThreshold: DefaultThreshold,
		StackDepth: MaxStackDepth, Routes: MaxLabelRoutes, LastPort: MaxLabelPort,
	})
	if err != nil {
		return nil, asInputError(err)
	}
	swaps := convertAll(read.Swaps, func(s labels.Swap) Swap { return Swap(s) })
	return &LabelFile{Threshold: read.Threshold, Swaps: swaps, Pushes: convertAll(read.Pushes, pushFrom)}, nil
}

func pushFrom(p labels.Push) Push {
	return Push{Route: p.Route, Stack: convertAll(p.Stack, func(s labels.Segment) Segment { return Segment{Label: s.Label, TTL: s.TTL} })}
}

// WriteLabels writes a table that ParseLabels reads back.
func WriteLabels(w io.Writer, file *LabelFile) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "threshold", file.Threshold)
	for _, swap := range file.Swaps {
		fmt.Fprintln(out, "swap", swap.In, swap.Out, swap.Port)
	}
	for _, push := range file.Pushes {
		fmt.Fprint(out, "push ", push.Route)
		for _, segment := range push.Stack {
			fmt.Fprintf(out, " %d:%d", segment.Label, segment.TTL)
		}
		fmt.Fprintln(out)
	}
	return out.Flush()
}
