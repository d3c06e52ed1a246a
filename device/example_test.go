package device_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"os"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// Add a route to a running design, and look up addresses in it. The simulator stands in for a board.
func Example() {
	routes, err := table.ReadRoutes("../examples/campus.routes")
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
	driver, err := device.Open(design, simulator, device.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := driver.SetRoute(table.Route{Prefix: netip.MustParsePrefix("10.2.78.0/24"), NextHop: "vision"}); err != nil {
		log.Fatal(err)
	}
	hops, err := driver.Lookup(netip.MustParseAddr("10.2.78.5"), netip.MustParseAddr("10.2.79.5"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(hops)
	// Output: [vision labs]
}
