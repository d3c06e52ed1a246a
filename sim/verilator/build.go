// Package verilator builds a design's Verilog into a simulator, caches it, and drives it.
// The same harness can drive Icarus Verilog in place of Verilator.
package verilator

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/sys/cache"
	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/toolchain"
)

//go:embed harness/*
var harness embed.FS

const mainFile = "harness.cpp"

// CacheVariable names the environment variable that moves the build cache.
const CacheVariable = cache.Variable

// Options says how a simulator is built.
type Options struct {
	// Trace builds one that can record a waveform.
	Trace bool
	// Main replaces the harness with other C++ that drives the model, Vdut.
	Main []byte
	// Top, if set, is the model's top module, and Verilog holds further sources by file name.
	Top     string
	Verilog map[string][]byte
	// Standalone leaves out the design's own Verilog.
	Standalone bool
	// Progress, if set, is told when a build is not in the cache.
	Progress io.Writer
}

// RejectedError says that the simulator found the design's Verilog faulty.
type RejectedError struct{ Output string }

func (e *RejectedError) Error() string { return "the Verilog does not compile:\n" + e.Output }

// recipe is everything that goes into a build.
type recipe struct {
	sources             map[string][]byte
	verilate, makeFlags []string
	tools               string
}

// Build returns the path of a simulator for the Verilog in a design folder, as it now stands.
// The boot images are no part of it: it reads them when it starts.
func Build(ctx context.Context, design *hdlgen.Design, options Options) (string, error) {
	r, err := newRecipe(ctx, design, options)
	if err != nil {
		return "", err
	}
	built, err := cache.Open()
	if err != nil {
		return "", err
	}
	name := cache.Name(cache.Simulator, r.sources, r.verilate, r.makeFlags, r.tools)
	if built.Has(name) {
		return built.Path(name), nil
	}
	bar := progress.New(options.Progress, "Building the simulator", -1)
	defer bar.Done()
	if err := r.build(ctx, built, name); err != nil {
		return "", err
	}
	return built.Path(name), nil
}

func newRecipe(ctx context.Context, design *hdlgen.Design, options Options) (*recipe, error) {
	r := &recipe{sources: harnessSources(design)}
	for _, tool := range []toolchain.Tool{toolchain.Verilator, toolchain.CXX} {
		version, err := tool.Version(ctx)
		if err != nil {
			return nil, err
		}
		r.tools += tool.Name + " " + version + "\n"
	}
	compiler, _ := toolchain.CXX.Find()
	// One C++ file of short functions compiles several times faster than many files, or long ones.
	r.makeFlags = []string{"CXX=" + filepath.Base(compiler), "LINK=" + filepath.Base(compiler),
		"OPT_FAST=-O1", "OPT_GLOBAL=-O1", "VM_PARALLEL_BUILDS=0"}
	r.verilate = []string{"--cc", "--exe", "--prefix", "Vdut", "--top-module", cmp.Or(options.Top, design.Top), "--Mdir", "obj", "-O3",
		"-Wno-fatal", "-Wno-lint", "-Wno-style", "--x-assign", "unique", "--x-initial", "unique", "--output-split", "0",
		"--output-split-cfuncs", "300", mainFile}
	if options.Trace {
		r.verilate = append(r.verilate, "--trace")
	}

	if options.Main != nil {
		r.sources[mainFile] = options.Main
	}
	verilog, files, err := verilogSources(design, options)
	maps.Copy(r.sources, verilog)
	r.verilate = append(r.verilate, files...)
	return r, err
}

func harnessSources(design *hdlgen.Design) map[string][]byte {
	sources := map[string][]byte{"ports.inc": portBindings(design)}
	entries, _ := fs.ReadDir(harness, "harness")
	for _, entry := range entries {
		sources[entry.Name()], _ = fs.ReadFile(harness, "harness/"+entry.Name())
	}
	return sources
}

// verilogSources returns the Verilog by file name, and the order in which to read it.
func verilogSources(design *hdlgen.Design, options Options) (sources map[string][]byte, order []string, err error) {
	sources, order = map[string][]byte{}, slices.Sorted(maps.Keys(options.Verilog))
	maps.Copy(sources, options.Verilog)
	if options.Standalone {
		return sources, order, nil
	}
	files, err := design.VerilogFiles()
	if err != nil {
		return nil, nil, err
	}
	for _, name := range files {
		if sources[name], err = os.ReadFile(filepath.Join(design.Dir, name)); err != nil {
			return nil, nil, err
		}
	}
	return sources, append(order, files...), nil
}

// newBuildDir writes sources to a folder that the caller must remove.
func newBuildDir(sources map[string][]byte) (string, error) {
	dir, err := os.MkdirTemp(spacelessTempDir(), "fsngen-build-")
	if err != nil {
		return "", err
	}
	for file, content := range sources {
		path := filepath.Join(dir, file)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content, 0o666)); err != nil {
			return "", errors.Join(err, os.RemoveAll(dir))
		}
	}
	return dir, nil
}

func (r *recipe) build(ctx context.Context, built cache.Cache, name string) error {
	dir, err := newBuildDir(r.sources)
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if _, err := toolchain.Verilator.Run(ctx, dir, r.verilate...); err != nil {
		return rejected(ctx, err, "%Error")
	}

	// Verilator's own library is the same for every design, and takes longer than a small one.
	objects := filepath.Join(dir, "obj")
	library := cache.Name(cache.Library, r.makeFlags, r.tools, slices.Contains(r.verilate, "--trace")) + "-"
	for _, object := range libraryObjects {
		built.Fetch(library+object, filepath.Join(objects, object))
	}
	args := append([]string{"-s", fmt.Sprint("-j", runtime.NumCPU()), "-f", "Vdut.mk"}, r.makeFlags...)
	if _, err := toolchain.Make.Run(ctx, objects, args...); err != nil {
		return rejected(ctx, err, "no member named")
	}
	for _, object := range libraryObjects {
		if !built.Has(library + object) {
			_ = built.Store(filepath.Join(objects, object), library+object) // not every build has every object
		}
	}
	built.Prune()
	return built.Store(filepath.Join(objects, "Vdut"), name)
}

var libraryObjects = []string{"verilated.o", "verilated_threads.o", "verilated_vcd_c.o"}

// rejected blames the Verilog for a tool's failure if the output has the given sign of that.
func rejected(ctx context.Context, err error, sign string) error {
	var exit *toolchain.ExitError
	if ctx.Err() == nil && errors.As(err, &exit) && strings.Contains(exit.Tail, sign) {
		return &RejectedError{exit.Tail}
	}
	return err
}

// spacelessTempDir is where to build, since Verilator's makefiles refuse a path with a space.
func spacelessTempDir() string {
	if strings.ContainsAny(os.TempDir(), " \t") {
		return "/tmp"
	}
	return os.TempDir()
}

// portBindings is the C++ that ties each stream of the top module to the harness.
func portBindings(design *hdlgen.Design) []byte {
	var text strings.Builder
	for _, c := range channels(design) {
		list := "sinks"
		if c.source {
			list = "sources"
		}
		fmt.Fprintf(&text, "%s.push_back({\"%[2]s\", &dut.%[2]s_tvalid, &dut.%[2]s_tready, {", list, c.name)
		for _, port := range c.payload {
			fmt.Fprintf(&text, "{&dut.%s, %d}, ", port.Name, (port.Width+7)/8)
		}
		text.WriteString("}});\n")
	}
	for _, pin := range pins(design) {
		fmt.Fprintf(&text, "pins.push_back({&dut.%s, %d});\n", pin.Name, (pin.Width+7)/8)
	}
	return []byte(text.String())
}
