package synth

import (
	"context"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"fsngen/internal/sys/toolchain"
)

// placeAndRoute turns the netlist in dir into a routed design. Missed timing is left for the caller to judge.
func placeAndRoute(ctx context.Context, dir string, options Options) (routing, error) {
	board, flow := options.Board, options.Board.Family.Traits().Flow
	pins, err := options.constraintFile()
	if err != nil {
		return routing{}, err
	}
	if err := writeFile(dir, board.PinFile, pins); err != nil {
		return routing{}, err
	}
	// An earlier seed's log must not be taken for this one's.
	removeFiles(dir, nextpnrLogFile)
	watched, stop := watchLog(ctx, filepath.Join(dir, nextpnrLogFile), options.StallLimit)
	defer stop()
	watched, stop = watchRouter(watched, filepath.Join(dir, nextpnrLogFile))
	defer stop()
	output, err := toolchain.Named(flow.Nextpnr).Run(watched, dir, slices.Concat(board.NextpnrArgs, []string{
		"--json", netlistFile, flow.PinsFlag, board.PinFile, flow.RoutedFlag, flow.RoutedFile,
		"--freq", strconv.FormatFloat(options.FreqMHz, 'f', -1, 64), "--timing-allow-fail",
		"--seed", strconv.Itoa(options.Seed), "--report", timingFile, "--log", nextpnrLogFile,
	})...)
	if err != nil {
		if stall := context.Cause(watched); errors.As(stall, new(*StallError)) || errors.Is(stall, errCircling) {
			return routing{}, stall
		}
		// LUTs and flip-flops that each fit may still not pair up into few enough cells.
		if misfit := checkFit(board, packedDemands(output)); misfit != nil && ctx.Err() == nil {
			return routing{}, misfit
		}
		return routing{}, err
	}
	return readRouting(filepath.Join(dir, timingFile), options)
}

var utilisationLine = regexp.MustCompile(`(?m)^Info:\s+(\w+):\s+(\d+)/\s*(\d+)\s+\d+%`)

// packedDemands reads the table that nextpnr logs between packing and placing.
func packedDemands(log []byte) []Demand {
	var demands []Demand
	for _, match := range utilisationLine.FindAllStringSubmatch(string(log), -1) {
		need, needErr := strconv.Atoi(match[2])
		supply, supplyErr := strconv.Atoi(match[3])
		if needErr == nil && supplyErr == nil {
			demands = append(demands, Demand{match[1] + " cells", need, supply})
		}
	}
	return demands
}
