package verilator_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"os"

	"fsngen/hdlgen"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// Run a key through the Verilog, and decode the answer by the next hops that the design boots with.
// Package device does this packing and decoding for you, and follows changes to the tables.
func Example() {
	routes, err := table.ReadRoutes("../../examples/campus.routes")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "design")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	ctx, config := context.Background(), hdlgen.DefaultConfig()
	config.Board = "hx8k-breakout"
	design, err := hdlgen.Generate(ctx, config, hdlgen.Tables{Routes: routes}, dir)
	if err != nil {
		log.Fatal(err)
	}

	simulator, err := verilator.Start(ctx, design, nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer simulator.Close()
	stream, _ := design.Stream("ipv4")
	answers, err := simulator.Lookup(stream, hdlgen.AppendAddress(nil, netip.MustParseAddr("192.0.2.53")))
	if err != nil {
		log.Fatal(err)
	}
	names, err := design.NextHops()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stream.NextHop(answers[0], func(number int) string { return names[number] }))
	// Output: dns <nil>
}
