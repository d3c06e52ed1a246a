package verilator

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"text/template"

	"fsngen/hdlgen"
	"fsngen/internal/sys/cache"
	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/toolchain"
)

var (
	//go:embed icarus/icarus_model.h
	icarusModel []byte
	//go:embed icarus/bench.v.tmpl
	benchText     string
	benchTemplate = template.Must(template.New("bench").Parse(benchText))
)

// startIcarus runs the design in Icarus, and joins it by two pipes to a harness that has yet to start.
func (s *Simulator) startIcarus(design *hdlgen.Design, options Options, waveform *Waveform) error {
	harness, err := buildIcarusHarness(s.ctx, design, options)
	if err != nil {
		return err
	}
	bench, err := buildIcarusBench(s.ctx, design, options)
	if err != nil {
		return err
	}
	runtime, err := toolchain.IcarusRuntime.Find()
	if err != nil {
		return err
	}
	s.process, s.icarus = exec.CommandContext(s.ctx, harness), exec.CommandContext(s.ctx, runtime, "-n", bench)
	var vcd *os.File
	if waveform != nil {
		if vcd, err = os.Create(waveform.Path); err != nil {
			return err
		}
		defer vcd.Close()
		s.icarus.Args = append(s.icarus.Args, fmt.Sprint("+from=", waveform.From), fmt.Sprint("+to=", waveform.To))
	}
	inputs, sendInputs, err := os.Pipe()
	if err != nil {
		return err
	}
	defer inputs.Close()
	outputs, sendOutputs, err := os.Pipe()
	if err != nil {
		return errors.Join(err, sendInputs.Close())
	}
	defer sendOutputs.Close()
	s.process.ExtraFiles = []*os.File{sendInputs, outputs}
	s.icarus.Dir, s.icarus.Stdin, s.icarus.ExtraFiles = design.Dir, inputs, []*os.File{sendOutputs, vcd}
	s.icarus.Stdout, s.icarus.Stderr = &s.icarusMessages, &s.icarusMessages
	return s.icarus.Start()
}

func buildIcarusBench(ctx context.Context, design *hdlgen.Design, options Options) (string, error) {
	sources, files, err := verilogSources(design, options)
	if err != nil {
		return "", err
	}
	top := design.Top + "_bench"
	var text bytes.Buffer
	if err := benchTemplate.Execute(&text, map[string]any{"Bench": top, "Top": design.Top, "Ports": design.Ports}); err != nil {
		return "", err
	}
	sources[top+".v"] = text.Bytes()
	args := append([]string{"-g2005", "-DFSNGEN_NO_TIMESCALE", "-s", top, top + ".v"}, files...)
	return compileOnce(ctx, toolchain.Icarus, args, sources, options, func(err error) error { return rejected(ctx, err, "error") })
}

func buildIcarusHarness(ctx context.Context, design *hdlgen.Design, options Options) (string, error) {
	sources := harnessSources(design)
	maps.Copy(sources, map[string][]byte{"icarus_model.h": icarusModel, "Vdut.h": icarusPorts(design)})
	return compileOnce(ctx, toolchain.CXX, []string{"-std=c++17", "-O1", mainFile}, sources, options, func(err error) error { return err })
}

// compileOnce returns the path of what a compiler makes of the sources. explain words its failure.
func compileOnce(ctx context.Context, compiler toolchain.Tool, args []string, sources map[string][]byte, options Options, explain func(error) error) (string, error) {
	version, err := compiler.Version(ctx)
	if err != nil {
		return "", err
	}
	built, err := cache.Open()
	if err != nil {
		return "", err
	}
	name := cache.Name(cache.Simulator, sources, args, compiler.Name, version)
	if built.Has(name) {
		return built.Path(name), nil
	}
	defer progress.New(options.Progress, "Building the simulator", -1).Done()
	dir, err := newBuildDir(sources)
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(dir)
	if _, err := compiler.Run(ctx, dir, append([]string{"-o", name}, args...)...); err != nil {
		return "", explain(err)
	}
	built.Prune()
	return built.Path(name), built.Store(filepath.Join(dir, name), name)
}

// icarusPorts is the C++ that gives the harness the top module's ports, under Verilator's names.
func icarusPorts(design *hdlgen.Design) []byte {
	valids := map[string]string{"s_axil_bresp": "s_axil_bvalid", "s_axil_rresp": "s_axil_rvalid", "s_axil_rdata": "s_axil_rvalid"}
	for _, c := range channels(design) {
		for _, port := range c.payload {
			valids[port.Name] = c.name + "_tvalid"
		}
	}
	var members, lists strings.Builder
	for _, port := range design.Ports {
		switch {
		case port.Width <= 8:
			fmt.Fprintf(&members, "CData %s{};\n", port.Name)
		case port.Width <= 32:
			fmt.Fprintf(&members, "uint32_t %s{};\n", port.Name)
		default:
			fmt.Fprintf(&members, "CData %s[%d]{};\n", port.Name, (port.Width+7)/8)
		}
		list, valid := "inputs", "nullptr"
		if port.Output {
			list = "outputs"
		}
		if valids[port.Name] != "" {
			valid = "&" + valids[port.Name]
		}
		fmt.Fprintf(&lists, "%s.push_back({\"%[2]s\", &%[2]s, %d, %s});\n", list, port.Name, port.Width, valid)
	}
	return fmt.Appendf(nil, "#include \"icarus_model.h\"\nstruct Vdut : IcarusModel {\n%sVdut() {\n%s}\n};\n", &members, &lists)
}
