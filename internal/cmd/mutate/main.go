// Command mutate plants single faults in the generated Verilog and in the Go that fills its tables, and
// counts those that verification catches. It runs from the top of the repository; docs/mutation.md describes it.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"fsngen/internal/cmd/mutate/gofault"
	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/sys/toolchain"
)

var errLowScore = errors.New("too few of the faults that change behaviour were caught")

func sides() []score.Side { return []score.Side{verilogSide(), gofault.Side()} }

// options is the command's flags.
type options struct {
	side, block       string
	seeds             []uint64
	count             int
	verbose, pageOnly bool
}

func main() {
	var o options
	flag.StringVar(&o.side, "side", "", "try only the faults in `verilog` or in go")
	flag.StringVar(&o.block, "block", "", "try only these blocks' shares of the faults, with commas between")
	flag.Func("seed", "seeds that pick the faults, with commas between; each is scored apart", o.setSeeds)
	flag.Func("count", "least number of faults for each side and seed, over all blocks", o.setCount)
	flag.BoolVar(&o.verbose, "v", false, "list the faults that are caught or stopped too, with the cause")
	flag.BoolVar(&o.pageOnly, "page", false, "try no faults, and write the page from the kept results and the judgements")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := o.run(ctx, flag.Args())
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		if errors.Is(err, errLowScore) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func (o *options) setSeeds(text string) error {
	for field := range strings.SplitSeq(text, ",") {
		seed, err := strconv.ParseUint(field, 10, 64)
		if err != nil {
			return errors.New("give whole numbers with commas between")
		}
		o.seeds = append(o.seeds, seed)
	}
	return nil
}

func (o *options) setCount(text string) (err error) {
	if o.count, err = strconv.Atoi(text); err != nil || o.count < 1 || o.count > 1_000_000 {
		return errors.New("give a number from 1 to 1000000")
	}
	return nil
}

// chosen returns the sides that the flags leave something to try on.
func (o *options) chosen() (chosen []score.Side, err error) {
	var known []string
	for _, side := range sides() {
		known = append(known, side.Name+" has "+strings.Join(side.Blocks, ", "))
		if (o.side == "" || o.side == side.Name) && slices.ContainsFunc(side.Blocks, score.Request{Block: o.block}.Wants) {
			chosen = append(chosen, side)
		}
	}
	if chosen == nil {
		return nil, fmt.Errorf("--side and --block name nothing to try; %s", strings.Join(known, "; "))
	}
	return chosen, nil
}

func (o *options) run(ctx context.Context, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("%q is not a flag; see --help", args[0])
	}
	if o.pageOnly {
		return refreshPage()
	}
	chosen, err := o.chosen()
	for _, side := range chosen {
		// A low score on one side is no reason to leave the other untried.
		sideErr := o.runSide(ctx, side)
		if sideErr != nil && !errors.Is(sideErr, errLowScore) {
			return sideErr
		}
		err = errors.Join(err, sideErr)
	}
	return err
}

func (o *options) runSide(ctx context.Context, side score.Side) (err error) {
	request := score.Request{Seeds: side.Seeds, Count: cmp.Or(o.count, side.Count), Block: o.block, Verbose: o.verbose}
	if o.seeds != nil {
		request.Seeds = o.seeds
	}
	if request.Harmless, err = score.ReadJudgements(side.Judgements); err != nil {
		return err
	}
	version, err := toolchain.Verilator.Version(ctx)
	if err != nil {
		return err
	}
	if request.Dir, err = os.MkdirTemp(toolchain.TempDir(), "fsngen-mutate-"); err != nil {
		return err
	}
	defer os.RemoveAll(request.Dir)
	var results score.Results
	request.Finish = func(r score.Result) error {
		r.Side, r.Verilator = side.Name, version
		if results = results.With(r); request.Count != side.Count || !slices.Contains(side.Seeds, r.Seed) {
			return nil
		}
		return refreshPage(r)
	}
	if err := side.Run(ctx, request); err != nil {
		return err
	}
	fmt.Print("\n", view{side, results, request.Harmless}.Scores())
	for _, seed := range request.Seeds {
		if !request.Harmless.Count(results.Where(func(r score.Result) bool { return r.Seed == seed })...).Reaches(side.LeastPercent) {
			return fmt.Errorf("%s, seed %d: %w; %d%% must be", side.Name, seed, errLowScore, side.LeastPercent)
		}
	}
	return nil
}
