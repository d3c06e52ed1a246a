package templates_test

import (
	"fmt"
	"io/fs"
	"log"

	"fsngen/templates"
)

func Example() {
	names, err := fs.Glob(templates.Files, "verilog/route*")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(names)
	// Output: [verilog/route.v.tmpl verilog/route_loop.v.tmpl verilog/route_stage.v.tmpl]
}
