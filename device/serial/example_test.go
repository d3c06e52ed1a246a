package serial_test

import (
	"context"
	"fmt"
	"log"
	"net/netip"
	"os"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
	"fsngen/table"
)

// Look up an address on a board, through its serial port.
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

	// This is what "fsngen board" runs. Your program takes the path that it prints, or one such as /dev/ttyUSB0.
	board, err := boardsim.Start(ctx, design, boardsim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer board.Close()

	port, err := serial.Open(ctx, board.Path, serial.DefaultBaud, design)
	if err != nil {
		log.Fatal(err)
	}
	defer port.Close()
	driver, err := device.Open(design, port, device.Options{})
	if err != nil {
		log.Fatal(err)
	}
	hops, err := driver.Lookup(netip.MustParseAddr("10.1.0.5"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(hops[0])
	// Output: library
}
