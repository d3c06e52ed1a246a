package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/toolchain"
)

var errNoCorpus = errors.New("it needs real tables; set FSNGEN_CORPUS to their folder (see docs/testing.md)")

// bench runs the real command in a scratch folder, and gathers one section's text.
type bench struct {
	ctx         context.Context
	dir, binary string
	text        strings.Builder
	// tools holds the versions of the outside tools that the section has used.
	tools map[string]string
}

func newBench(ctx context.Context) (*bench, error) {
	dir, err := os.MkdirTemp("", "fsngen-bench-")
	if err != nil {
		return nil, err
	}
	b := &bench{ctx: ctx, dir: dir, binary: filepath.Join(dir, "fsngen"), tools: map[string]string{}}
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "./cmd/fsngen").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, output)
	}
	return b, nil
}

// say adds a line to the section.
func (b *bench) say(format string, args ...any) {
	line := fmt.Sprintf(format+"\n", args...)
	fmt.Print(line)
	b.text.WriteString(line)
}

// table starts a table with the given column titles.
func (b *bench) table(titles ...string) {
	b.say("\n| %s |\n|%s", strings.Join(titles, " | "), strings.Repeat("---|", len(titles)))
}

// row adds a row. Floats are shown to four figures.
func (b *bench) row(cells ...any) {
	line := "|"
	for _, cell := range cells {
		if value, isFloat := cell.(float64); isFloat && value < 1e4 {
			cell = fmt.Sprintf("%.4g", value)
		} else if isFloat {
			cell = fmt.Sprintf("%.0f", value)
		}
		line += fmt.Sprint(" ", cell, " |")
	}
	b.say("%s", line)
}

func (b *bench) method(s section) string {
	machine := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		machine = string(match[1])
	}
	text := fmt.Sprintf("\n`make bench BENCH=%s`; %d cores of %s; %s", s.name, runtime.NumCPU(), machine, runtime.Version())
	for _, tool := range slices.Sorted(maps.Keys(b.tools)) {
		text += ", " + tool + " " + b.tools[tool]
	}
	clear(b.tools)
	return text + ".\n"
}

func corpusPath(relative string) (string, error) {
	root := os.Getenv("FSNGEN_CORPUS")
	if root == "" {
		return "", errNoCorpus
	}
	return filepath.Abs(filepath.Join(root, relative))
}

// cost is what a process took.
type cost struct {
	seconds float64
	peakMiB int
}

// execute runs a program, and decodes its JSON into result if that is not nil. A failed check
// (status 1) that still gave a result is a figure like any other.
func (b *bench) execute(result any, dir, program string, args ...string) (cost, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	start := time.Now()
	err := cmd.Run()
	if err != nil && (result == nil || cmd.ProcessState.ExitCode() != 1 || stdout.Len() == 0) {
		return cost{}, fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	took := cost{time.Since(start).Seconds(), int(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss >> 10)}
	if result == nil {
		return took, nil
	}
	return took, json.Unmarshal(stdout.Bytes(), result)
}

func (b *bench) generate(args ...string) (*hdlgen.Design, cost, error) {
	dir, err := os.MkdirTemp(b.dir, "design-")
	if err != nil {
		return nil, cost{}, err
	}
	took, err := b.execute(nil, "", b.binary, slices.Concat(args, []string{"-o", dir})...)
	if err != nil {
		return nil, took, err
	}
	design, err := hdlgen.Open(dir)
	return design, took, err
}

// verification is a report as it comes back from JSON.
type verification struct {
	verify.Report
	Coverage map[string]json.RawMessage `json:"coverage"`
}

// verify returns an error unless the design passes.
func (b *bench) verify(design *hdlgen.Design, args ...string) (*verification, cost, error) {
	var result verification
	took, err := b.execute(&result, "", b.binary, append([]string{"verify", design.Dir, "--json"}, args...)...)
	if err == nil && result.Failure != nil {
		err = fmt.Errorf("verification failed: %+v", *result.Failure)
	}
	b.tools[toolchain.Verilator.Name], _ = toolchain.Verilator.Version(b.ctx)
	return &result, took, err
}

func (b *bench) synth(design *hdlgen.Design, args ...string) (*synth.Report, error) {
	report := &synth.Report{}
	_, err := b.execute(report, "", b.binary, append([]string{"synth", design.Dir, "--json"}, args...)...)
	for tool, version := range report.Tools {
		if !strings.HasSuffix(tool, "pack") {
			b.tools[tool] = version
		}
	}
	return report, err
}

// fastest is the least time of three runs, which is the one least disturbed by other work.
func fastest(measure func() (cost, error)) (best cost, err error) {
	for i := range 3 {
		took, err := measure()
		if err != nil {
			return best, err
		}
		if i == 0 || took.seconds < best.seconds {
			best = took
		}
	}
	return best, nil
}

// timed measures a function of this process.
func timed(work func() error) func() (cost, error) {
	return func() (cost, error) {
		runtime.GC()
		start := time.Now()
		err := work()
		return cost{seconds: time.Since(start).Seconds()}, err
	}
}
