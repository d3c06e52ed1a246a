package golden_test

import (
	"fmt"
	"log"
	"net/netip"
	"strings"

	"fsngen/golden"
	"fsngen/table"
)

// The longest prefix wins, and the next longest once that is gone.
func Example() {
	labs := netip.MustParsePrefix("10.2.0.0/16")
	model := golden.NewRoutes([]table.Route{
		{Prefix: netip.MustParsePrefix("10.0.0.0/8"), NextHop: "campus"},
		{Prefix: labs, NextHop: "labs"},
	})
	addr := netip.MustParseAddr("10.2.3.4")
	before, _ := model.Lookup(addr)
	model.Delete(labs)
	after, _ := model.Lookup(addr)
	fmt.Println(before.NextHop, after.NextHop)
	// Output: labs campus
}

func ExampleFlows_Classify() {
	const rules = `priority=1,ip actions=output:1
priority=9,tcp,tp_dst=23 actions=drop
`
	file, err := table.ParseFlows(strings.NewReader(rules), "rules")
	if err != nil {
		log.Fatal(err)
	}
	header, err := file.ParseHeader("tcp,tp_dst=23")
	if err != nil {
		log.Fatal(err)
	}
	if flow, found := golden.NewFlows(file.Flows).Classify(&header); found {
		fmt.Println("line", flow.Line)
	}
	// Output: line 2
}
