package gofault

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"fsngen/internal/cmd/mutate/gofault/planted"
	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/sys/toolchain"
)

const (
	designFolder    = "design"
	exitFailedCheck = 1
)

// generate makes the design afresh, and returns a digest of its Verilog.
func (s *specimen) generate(ctx context.Context, m mutant, choice planted.Choice) (verilog, output string, err error) {
	dir := filepath.Join(s.dir, designFolder)
	if err := os.RemoveAll(dir); err != nil {
		return "", "", err
	}
	if output, err = m.run(ctx, s.dir, choice, s.arguments()...); err != nil {
		return "", output, err
	}
	entries, err := os.ReadDir(dir)
	sum := sha256.New()
	for _, entry := range entries {
		if err == nil && filepath.Ext(entry.Name()) == ".v" {
			var source []byte
			source, err = os.ReadFile(filepath.Join(dir, entry.Name()))
			sum.Write(source)
		}
	}
	return string(sum.Sum(nil)), output, err
}

// verify leaves out shrinking, which comes after the verdict.
func (s *specimen) verify(ctx context.Context, m mutant, choice planted.Choice) (output string, err error) {
	return m.run(ctx, s.dir, choice, "verify", designFolder, "--no-shrink")
}

// takeCensus also makes sure that a failure can be blamed on the chosen fault, and not on the planting.
func (s *specimen) takeCensus(ctx context.Context, m mutant, census planted.Choice) (err error) {
	if s.verilog, _, err = s.generate(ctx, m, census); err == nil {
		_, err = s.verify(ctx, m, census)
	}
	if err != nil {
		return fmt.Errorf("design %s, with no fault chosen: %w", s.name, err)
	}
	s.sizes, err = readCensus(s.dir)
	return err
}

// try generates and verifies with the fault acting in both. A fault that changes the Verilog
// needs a simulator of its own, and is not tried unless mayBuild.
func (t trial) try(ctx context.Context, m mutant, mayBuild bool) (outcome score.Outcome, builds bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, score.Patience)
	defer cancel()
	outcome.Identity, outcome.Design = t.Identity, t.design.name
	if t.large {
		outcome.Note = fmt.Sprint("at ", 1<<t.bits)
	}
	choice := planted.Choice{Fault: t.number, Bits: t.bits}
	verilog, output, err := t.design.generate(ctx, m, choice)
	generated := err == nil
	if builds = generated && verilog != t.design.verilog; generated && (mayBuild || !builds) {
		output, err = t.design.verify(ctx, m, choice)
	}
	var exit *toolchain.ExitError
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		outcome.Trouble = err.Error()
	case !errors.As(err, &exit):
		return outcome, builds, err
	case generated && exit.Code == exitFailedCheck:
		outcome.Caught = reason(output, exit)
	case generated:
		outcome.Stopped = "in verifying: " + reason(output, exit)
	default:
		outcome.Stopped = "in generating: " + reason(output, exit)
	}
	return outcome, builds, nil
}

var reasonLine = regexp.MustCompile(`(?m)^\s*(?:cause:|fsngen:|panic:|fatal error:|it took over).*$`)

func reason(output string, exit *toolchain.ExitError) string {
	if line := reasonLine.FindString(output); line != "" {
		return oneLine([]byte(line))
	}
	return fmt.Sprint("exit status ", exit.Code)
}
