package constraints_test

import (
	"fmt"
	"log"

	"fsngen/constraints"
)

// Find what a board's part supplies.
func Example() {
	board, err := constraints.Find("hx8k-breakout")
	if err != nil {
		log.Fatal(err)
	}
	widest := board.Family.RAMShapes()[0]
	fmt.Printf("%s: %d LUTs, %d block RAMs of %d × %d bits\n", board.Family, board.LUTs, board.BlockRAMs, widest.Depth, widest.Width)
	// Output: ice40: 7680 LUTs, 32 block RAMs of 256 × 16 bits
}
