package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/emit"
	"fsngen/internal/fpga/board"
	"fsngen/internal/sys/toolchain"
	"fsngen/rtl"
)

// A board top lies outside the design folder, where verify does not look. So its faults are planted in rtl/ by
// `go test -overlay`, and it is for the tests of the simulated board to catch them.

// boardChoiceFile is at a fixed place because its path is in the Verilog, and so in the name of each cached simulator.
var boardChoiceFile = filepath.Join("build", "mutate", choiceFile)

// boardTest is some tests of one package, and the modules whose faults they are asked about.
type boardTest struct {
	folder, pattern string
	modules         *regexp.Regexp
}

var (
	ethernetModules = named(`async_fifo|core_feed|crossing_reset|event_counters|fcs|frame_queue|frame_turns|gray_pointer|host_frame|` +
		`mac_.x|mdio|phy.*|port_(in|out|state)|rxc_meter|synchroniser|toggle_pulse`)
	controllerModules = `board_bus|controller_port|frame_merge|from_host|host_queue|to_host`
	bridgeModules     = named(`burst|` + controllerModules)
)

// boardTests has the quickest first.
var boardTests = []boardTest{
	{"rtl", "^TestEthernetBenches$", ethernetModules},
	{"internal/test/ethernettest", "^TestHostSide$", regexp.MustCompile(ethernetModules.String() + "|" + named(controllerModules).String())},
	{"internal/test/ethernettest", "^TestPorts$", ethernetModules},
	{"device/serial", "^TestFloodCannotCrowdOutUrgentFrames$", named(controllerModules)},
	{"device/serial", "^TestFramesCrossTheLine$/64", named(controllerModules)},
	{"device/serial", "^TestBurstsWriteOnceAndInOrder$", named(`burst`)},
}

func boardSpecimen() *specimen {
	return &specimen{
		name: "board", about: "the board top of a switch on colorlight-i5", onBoard: true,
		config: func(c *hdlgen.Config) {
			c.Blocks, c.Board, c.Entries = []string{"switch"}, "colorlight-i5", 16
		},
	}
}

// readBoardModules finds every fault that could be planted in the fixed modules of the Ethernet ports and the bridge.
func readBoardModules(ctx context.Context, design *hdlgen.Design) ([]*module, error) {
	target, err := constraints.Find(design.Board)
	if err != nil {
		return nil, err
	}
	top, err := board.NewTop(design, board.Options{Board: target, ClocksPerBit: board.MinClocksPerBit, ShortWaits: true})
	if err != nil {
		return nil, err
	}
	all, err := design.VerilogFiles()
	if err != nil {
		return nil, err
	}
	var chosen []string
	for file, source := range top.Files {
		if name := strings.TrimSuffix(file, ".v"); ethernetModules.MatchString(name) || bridgeModules.MatchString(name) {
			// The faults must have their places in the file as it is in rtl/, with no timescale.
			source, err = fs.ReadFile(rtl.Modules, file)
			chosen = append(chosen, file)
		}
		if err := errors.Join(err, os.WriteFile(filepath.Join(design.Dir, file), source, 0o666)); err != nil {
			return nil, err
		}
		all = append(all, file)
	}
	if err := os.WriteFile(filepath.Join(design.Dir, emit.FileList), []byte(strings.Join(all, "\n")), 0o666); err != nil {
		return nil, err
	}
	slices.Sort(chosen)
	return parseModules(ctx, design.Dir, top.Name, chosen)
}

// plantOnBoard writes the faulty modules, and the overlay that puts them in place of those in rtl/.
func (s *specimen) plantOnBoard(faults []*fault) error {
	choice, err := filepath.Abs(boardChoiceFile)
	if err != nil {
		return err
	}
	replaced := map[string]string{}
	for _, m := range s.modules {
		originals, _ := filepath.Glob(filepath.Join("rtl", "*", m.name+".v"))
		planted := filepath.Join(s.design.Dir, m.name+".v")
		if err := os.WriteFile(planted, []byte(m.plant(m.own(faults), m.name, choice)), 0o666); err != nil {
			return err
		}
		replaced[originals[0]] = planted
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replaced})
	return errors.Join(err, os.MkdirAll(filepath.Dir(choice), 0o777), os.WriteFile(s.overlay(), overlay, 0o666))
}

func (s *specimen) overlay() string { return filepath.Join(s.design.Dir, "overlay.json") }

var failedTest = regexp.MustCompile(`--- FAIL: (\S+)`)

// testOnBoard names a test that fails with one fault acting, or with none if f is nil.
func (s *specimen) testOnBoard(ctx context.Context, f *fault) (failed string, _ error) {
	number := 0
	if f != nil {
		number = f.number
	}
	if err := os.WriteFile(boardChoiceFile, fmt.Appendf(nil, "%x\n", number), 0o666); err != nil {
		return "", err
	}
	for _, test := range boardTests {
		if f != nil && !test.modules.MatchString(f.module.name) {
			continue
		}
		output, err := s.runTest(ctx, test)
		names := failedTest.FindAllSubmatch(output, -1)
		switch {
		case ctx.Err() != nil:
			return "", ctx.Err()
		case names != nil && f != nil:
			return string(names[len(names)-1][1]), nil
		case err != nil || !strings.Contains(string(output), "--- PASS") || strings.Contains(string(output), "--- SKIP"):
			return "", errors.Join(fmt.Errorf("%s in %s does not pass:\n%s", test.pattern, test.folder, output), err)
		}
	}
	return "", nil
}

func (s *specimen) runTest(ctx context.Context, test boardTest) ([]byte, error) {
	program := filepath.Join(s.design.Dir, filepath.Base(test.folder)+".test")
	if _, err := os.Stat(program); err != nil {
		build := exec.CommandContext(ctx, "go", "test", "-c", "-vet=off", "-overlay", s.overlay(), "-o", program, "./"+test.folder)
		if output, err := build.CombinedOutput(); err != nil {
			return output, err
		}
	}
	// The tests of the serial line are all slow ones, which -short would skip.
	short := fmt.Sprint("-test.short=", test.folder != "device/serial")
	return toolchain.Named(program).Run(ctx, test.folder, "-test.run", test.pattern, "-test.v", "-test.failfast", short)
}
