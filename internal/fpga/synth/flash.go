package synth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/quote"
	"fsngen/internal/sys/toolchain"
)

// Flashing is one run of openFPGALoader.
type Flashing struct {
	Board string `json:"board"`
	// Memory is "SRAM", which power-off clears, or "flash".
	Memory  string   `json:"memory"`
	Command []string `json:"command"`
}

// FlashOptions steer the programming of a board.
type FlashOptions struct {
	// Persist asks for the flash, where the board would otherwise take the bitstream into SRAM.
	Persist bool
	// Cable is openFPGALoader's name for a programmer other than the board's own.
	Cable string
	// Args go to openFPGALoader as they are.
	Args []string
}

// Flashing plans how to put the bitstream on its board.
func (b *Built) Flashing(options FlashOptions) Flashing {
	f := Flashing{Board: b.Board.Name, Memory: "SRAM", Command: []string{toolchain.OpenFPGALoader.Name, "-b", b.Board.Loader}}
	if cable := cmp.Or(options.Cable, b.Board.Cable); cable != "" {
		f.Command = append(f.Command, "-c", cable)
	}
	asked := slices.Contains(options.Args, "-f") || slices.Contains(options.Args, "--write-flash")
	if options.Persist || asked || b.Board.FlashOnly {
		f.Memory, f.Command = "flash", slices.Concat(f.Command, []string{"-f"}, b.Board.FlashArgs)
	}
	f.Command = slices.Concat(f.Command, options.Args, []string{quote.Operand(b.Bitstream)})
	return f
}

// CommandLine is the command as a shell takes it.
func (f Flashing) CommandLine() string {
	var words []string
	for _, word := range f.Command {
		words = append(words, quote.Shell(word))
	}
	return strings.Join(words, " ")
}

// What openFPGALoader prints when something goes wrong. After some failures it still exits with status 0.
var (
	failureLine = regexp.MustCompile(`(?m)^(.*\b(FAIL|Fail|[Ff]ailed)\b.*|[Ee]rror\b.*|.*: Error|flash overflow)\s*$`)
	noAccess    = regexp.MustCompile(`(?i)usb_open\(\) failed|permission|access denied`)
	noBoard     = regexp.MustCompile(`(?i)device not found|no device found|unable to open ftdi device|JTAG init failed`)
	protected   = regexp.MustCompile(`block protection is set`)
	notStarted  = regexp.MustCompile(`CDONE\W*(FAIL|Fail)`)
	colourCodes = regexp.MustCompile("\x1b\\[[0-9;]*m")
)

// Run programs the board. progressTo may be nil.
func (f Flashing) Run(ctx context.Context, progressTo io.Writer) error {
	defer progress.New(progressTo, fmt.Sprintf("writing the %s of %s", f.Memory, f.Board), -1).Done()
	output, err := toolchain.OpenFPGALoader.Run(ctx, "", f.Command[1:]...)
	said := colourCodes.ReplaceAllString(string(output), "")
	// The bitstream's path may hold any word.
	if bitstream := f.Command[len(f.Command)-1]; bitstream != "" {
		said = strings.ReplaceAll(said, bitstream, "BITSTREAM")
	}
	switch failed := failureLine.FindString(said); {
	case err == nil && failed == "":
		return nil
	case err != nil && !errors.As(err, new(*toolchain.ExitError)):
		return err
	case noAccess.MatchString(said):
		return fmt.Errorf("no permission to use the USB programmer of %s; install openFPGALoader's udev rules, and plug the board in again", f.Board)
	case noBoard.MatchString(said):
		return fmt.Errorf("no %s is attached; plug it in by USB, name another programmer with --cable, or try the design without one with fsngen board", f.Board)
	case protected.MatchString(said):
		return fmt.Errorf("the flash of %s is write-protected; run fsngen flash again with -- --unprotect-flash at the end", f.Board)
	case notStarted.MatchString(said):
		return fmt.Errorf("the FPGA of %s did not start: openFPGALoader waited for CDONE in vain; check that --board names this board, and that its jumpers select the flash", f.Board)
	case err == nil:
		return fmt.Errorf("%s was not programmed: openFPGALoader said %q; to see all of its output, run %s", f.Board, strings.TrimSpace(failed), f.CommandLine())
	}
	return err
}
