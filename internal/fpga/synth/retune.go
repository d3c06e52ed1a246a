package synth

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fsngen/hdlgen"
)

// Finding a board's RGMII delays takes many tries. They have no bearing on placement or on the timing
// inside the chip, so a new try only rewrites their words in the routed design, and packs that again.

// retunable returns the last build if options ask for nothing new of it but the delays, or else nil.
func retunable(design *hdlgen.Design, options Options) *Built {
	if !options.ethernet || options.Delays == nil || options.validate() != nil {
		return nil
	}
	last, err := OpenBuilt(design, options.Board)
	if err != nil || last.Report.Ethernet == nil {
		return nil
	}
	r := last.Report
	sameSeed := options.Seeds == 1 && (options.Seed == DefaultSeed || options.Seed == r.Seed)
	if !sameSeed || r.TargetMHz != options.FreqMHz || r.Baud != options.Baud {
		return nil
	}
	return last
}

// retune makes a new build of the last one. Its report is nil, with no error, if the delays were not all found.
func retune(ctx context.Context, c core, last *Built, options Options) (*Report, error) {
	lastDir := filepath.Dir(last.Routed)
	routed, _ := os.ReadFile(last.Routed)
	log, _ := os.ReadFile(filepath.Join(lastDir, nextpnrLogFile))
	retuned, found := withDelays(string(routed), string(log), options)
	if !found {
		return nil, nil
	}
	out, err := newFolder(c.dir, options.Board.Name)
	if err != nil {
		return nil, err
	}
	defer out.discard()
	if err := os.CopyFS(out.staging, os.DirFS(lastDir)); err != nil {
		return nil, err
	}
	b := newBuild(c, options, out)
	last.Report.YosysLog, last.Report.NextpnrLog = b.report.YosysLog, b.report.NextpnrLog
	b.report = last.Report
	top, err := b.wrap()
	if err != nil {
		return nil, err
	}
	// The netlist has the old delays.
	removeFiles(out.staging, netlistFile)
	top.Files[b.flow.RoutedFile] = []byte(retuned)
	for name, contents := range top.Files {
		if err := writeFile(out.staging, name, contents); err != nil {
			return nil, err
		}
	}
	if err := b.pack(ctx); err != nil {
		return nil, err
	}
	b.Log.Info("only the delays were set again; the placement is that of the last build")
	return b.finish(ctx, b.report.write(out.staging))
}

var (
	delayedPin = regexp.MustCompile(`pin 'eth\d+_(rx_ctl|rxd\[\d\]|txc)\$tr_io' constrained to Bel 'X(\d+)/Y(\d+)/PIO([A-D])'`)
	tilePlace  = regexp.MustCompile(`^\S*R(\d+)C(\d+):`)
)

// withDelays rewrites a design in Project Trellis's text. nextpnr's log says where each pin lies.
func withDelays(routed, log string, options Options) (_ string, found bool) {
	const tileStart, pinsPerPort = "\n.tile ", 6
	tiles, pins := strings.Split(routed, tileStart), delayedPin.FindAllStringSubmatch(log, -1)
	for _, pin := range pins {
		taps := options.delays().RxTaps
		if pin[1] == "txc" {
			taps = options.delays().TxTaps
		}
		word := regexp.MustCompile(`(?m)^(word: IOLOGIC` + pin[4] + `\.DELAY\.DEL_VALUE) [01]{7}$`)
		at := slices.IndexFunc(tiles, func(tile string) bool { return servesPin(tile, pin[2], pin[3]) && word.MatchString(tile) })
		if at < 0 {
			return "", false
		}
		tiles[at] = word.ReplaceAllString(tiles[at], fmt.Sprintf("$1 %07b", taps))
	}
	return strings.Join(tiles, tileStart), len(pins) == pinsPerPort*len(options.Board.Ethernet.Ports)
}

// servesPin says whether a tile is one of the three that hold the logic of four pins, on the chip's left or right edge.
func servesPin(tile, pinColumn, pinRow string) bool {
	place := tilePlace.FindStringSubmatch(tile)
	if place == nil || place[2] != pinColumn {
		return false
	}
	row, _ := strconv.Atoi(place[1])
	first, _ := strconv.Atoi(pinRow)
	return row >= first && row < first+3
}
