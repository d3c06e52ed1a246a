package table_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"fsngen/table"
)

// Read what a router printed, and write it in the plain format.
func Example() {
	const printed = `default via 10.0.0.1 dev eth0
10.0.0.0/24 dev eth0 proto kernel scope link
blackhole 192.0.2.0/24
`
	file, err := table.ParseRoutes(strings.NewReader(printed), "router")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("format:", file.Format)
	if err := table.WriteRoutes(os.Stdout, file.Routes); err != nil {
		log.Fatal(err)
	}
	// Output:
	// format: ip-route
	// 0.0.0.0/0 10.0.0.1
	// 10.0.0.0/24 eth0
	// 192.0.2.0/24 blackhole
}

func ExampleParseFlows() {
	file, err := table.ParseFlows(strings.NewReader("priority=10,tcp,tp_dst=80 actions=output:2\n"), "web.flows")
	if err != nil {
		log.Fatal(err)
	}
	for _, match := range file.Flows[0].Matches {
		fmt.Println(match.Field, match.Value, match.Mask)
	}
	// Output:
	// eth_type 0x800 0xffff
	// ip_proto 0x6 0xff
	// tcp_dst 0x50 0xffff
}

func ExampleInputError() {
	_, err := table.ParseRoutes(strings.NewReader("10.0.0.0/8 a\n10.1.2.3/16 b\n"), "campus.routes")
	if fault, ok := errors.AsType[*table.InputError](err); ok {
		fmt.Println(fault.File, fault.Line)
		fmt.Println(fault.Cause)
	}
	// Output:
	// campus.routes 2
	// 10.1.2.3/16 has bits set past its length; write 10.1.0.0/16 or 10.1.2.3/32
}
