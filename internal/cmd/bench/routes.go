package main

import (
	"bufio"
	"compress/gzip"
	_ "embed"
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"strings"

	"github.com/gaissmai/bart"

	"fsngen/sim/verilator"
	"fsngen/table"
)

//go:embed bare/bare.cpp
var bareLoop []byte

// sampleRoutes writes count routes, spread evenly over a table, to a file of their own.
func (b *bench) sampleRoutes(path string, count int) (string, error) {
	file, err := table.ReadRoutes(path)
	if err != nil {
		return "", err
	}
	sample := make([]table.Route, count)
	for i := range sample {
		sample[i] = file.Routes[i*len(file.Routes)/count]
	}
	return b.writeRoutes(fmt.Sprint(count), sample)
}

func routeMemory(b *bench) error {
	b.say("`fsngen --routes TABLE --headroom 0`, then `fsngen verify --headers N`. Our bits are `routes.ram_bits`; bart's are")
	b.say("the heap that its table takes with 32-bit values. A table with no next hops has one for each prefix.")
	b.table("Table", "Prefixes", "Next hops", "Bits a prefix", "bart's", "ECP5 block RAMs", "Lookups", "Mismatches")
	for _, c := range [][2]string{
		{"internet-2008.routes.gz", "10000000"}, {"internet2.routes.gz", "1000000"},
		{"cptrie-as293-ipv6.txt.gz", "1000000"}, {"bart-full-table.txt.gz", "1000000"},
	} {
		path, err := corpusPath("routes/" + c[0])
		if err != nil {
			return err
		}
		design, _, err := b.generate("--routes", path, "--headroom", "0")
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--headers", c[1])
		if err != nil {
			return err
		}
		before := heapBytes()
		peer, err := readIntoBart(path)
		if err != nil {
			return err
		}
		peerBits, r := 8*float64(heapBytes()-before), design.Routes
		b.row(c[0], r.Prefixes, r.NextHops, float64(r.RAMBits)/float64(r.Prefixes), peerBits/float64(peer.Size()),
			design.PredictedBlockRAMs, checked.Headers, checked.Mismatches)
	}
	return nil
}

func heapBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// readIntoBart uses none of our code, so that it is a fair baseline.
func readIntoBart(path string) (*bart.Table[int32], error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	peer, lines := &bart.Table[int32]{}, bufio.NewScanner(text)
	for number := int32(0); lines.Scan(); number++ {
		word := lines.Text()
		if end := strings.IndexAny(word, " \t"); end >= 0 {
			word = word[:end]
		}
		prefix, err := netip.ParsePrefix(word)
		if err != nil {
			return nil, err
		}
		peer.Insert(prefix, number)
	}
	return peer, lines.Err()
}

func routeTools(b *bench) error {
	full, err := corpusPath("routes/bart-full-table.txt.gz")
	if err != nil {
		return err
	}
	b.say("Wall time, the best of three runs, with the simulator already built.")
	b.table("Work", "Seconds", "Peak MiB", "Baseline", "Its seconds", "Ratio")
	ours, err := fastest(func() (cost, error) { _, took, err := b.generate("--routes", full); return took, err })
	if err != nil {
		return err
	}
	peer, err := fastest(timed(func() error { _, err := readIntoBart(full); return err }))
	if err != nil {
		return err
	}
	b.row("Generating from bart-full-table", ours.seconds, ours.peakMiB, "Reading it into bart", peer.seconds, ours.seconds/peer.seconds)
	return verifySpeed(b)
}

func verifySpeed(b *bench) error {
	const lookups = "10000000"
	path, _ := corpusPath("routes/internet-2008.routes.gz")
	design, _, err := b.generate("--routes", path)
	if err != nil {
		return err
	}
	ours, err := fastest(func() (cost, error) { _, took, err := b.verify(design, "--headers", lookups); return took, err })
	if err != nil {
		return err
	}
	program, err := verilator.Build(b.ctx, design, verilator.Options{Main: bareLoop})
	if err != nil {
		return err
	}
	bare, err := fastest(func() (cost, error) { return b.execute(nil, design.Dir, program, lookups) })
	if err != nil {
		return err
	}
	b.row("Verifying 10 million lookups in internet-2008", ours.seconds, ours.peakMiB,
		"A bare C++ loop of as many clocks", bare.seconds, ours.seconds/bare.seconds)
	return nil
}
