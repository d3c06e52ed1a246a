// Command fsngen turns routing and OpenFlow tables into verified FPGA lookup pipelines.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"

	"fsngen/internal/sys/interrupt"
	"fsngen/internal/sys/quote"
)

const (
	exitFailedCheck = 1
	exitBadInput    = 2
	exitInterrupted = 130

	defaultDesignDir = "build/design"
)

// failedCheck marks an error as a verdict on the design, not on how fsngen was called.
type failedCheck struct{ error }

func (f failedCheck) Unwrap() error { return f.error }

// app is what every command shares.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	log            hclog.Logger
	json           bool
	// configuredDir is the design folder that a config file names.
	configuredDir string
}

func main() {
	ctx, stop := interrupt.OnSignal(context.Background())
	code := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	a.log = hclog.New(&hclog.LoggerOptions{Output: quote.Writer(stderr), DisableTime: true})
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		fmt.Fprintln(stderr, "fsngen: interrupted")
		return exitInterrupted
	}
	fmt.Fprintln(stderr, "fsngen:", quote.Lines(err.Error()))
	if errors.As(err, new(failedCheck)) {
		return exitFailedCheck
	}
	return exitBadInput
}

func (a *app) rootCommand() *cobra.Command {
	root := a.generateCommand()
	root.SilenceUsage, root.SilenceErrors = true, true
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print the result as one JSON object")
	root.AddCommand(a.exploreCommand(), a.verifyCommand(), a.reportCommand(), a.lookupCommand(), a.classifyCommand(), a.forwardCommand(), a.serveCommand(), a.offloadCommand(), a.loadCommand(), a.statusCommand(), a.syntheticCommand(), a.synthCommand(), a.retimeCommand(), a.flashCommand(), a.boardCommand(), a.ftsCommand(), a.lspCommand(), a.doctorCommand())
	root.Version = version()
	a.addConfigFlag(root)
	addCompletions(root)
	showFlagGroups(root)
	return root
}

// print writes a command's result: the value under --json, else what text makes of it.
func (a *app) print(value any, text func(io.Writer)) error {
	if !a.json {
		text(quote.Writer(a.stdout))
		return nil
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
