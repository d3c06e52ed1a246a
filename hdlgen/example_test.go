package hdlgen_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"fsngen/hdlgen"
	"fsngen/table"
)

// Generate a classifier, and pack a header as its stream takes it.
func Example() {
	flows, err := table.ParseFlows(strings.NewReader("ip,nw_dst=192.0.2.0/24 actions=drop\n"), "rules")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "design")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	config := hdlgen.DefaultConfig()
	config.Name = "acl"
	design, err := hdlgen.Generate(context.Background(), config, hdlgen.Tables{Flows: flows}, dir)
	if err != nil {
		log.Fatal(err)
	}

	stream, err := design.FlowStream(0)
	if err != nil {
		log.Fatal(err)
	}
	header, err := flows.ParseHeader("ip,nw_dst=192.0.2.1")
	if err != nil {
		log.Fatal(err)
	}
	key, err := design.AppendHeader(nil, 0, &header)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s.%s_tdata, lowest byte first: % x\n", design.Top, stream.Input(0), key)
	// Output: acl_top.s_axis_table0_tdata, lowest byte first: 00 08 01 02 00 c0
}
