package rtl_test

import (
	"fmt"
	"log"
	"strings"

	"fsngen/rtl"
)

// A fixed module can be taken into another project, under a prefix of its own.
func Example() {
	source, err := rtl.Modules.ReadFile(rtl.Prefix + "skid.v")
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(strings.ReplaceAll(string(source), rtl.Prefix, "mine_")) {
		if strings.HasPrefix(line, "module") {
			fmt.Print(line)
		}
	}
	// Output: module mine_skid #(
}
