package planted

import (
	"fmt"
	"os"
	"runtime/metrics"
	"time"
)

// A mutant that takes more than these ends itself. The tools that it starts are not counted.
const (
	MostSeconds = 20
	MostGiB     = 1
)

const exitRunaway = 3

func watchCost() {
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	for range time.Tick(50 * time.Millisecond) {
		if metrics.Read(memory); memory[0].Value.Uint64() > MostGiB<<30 || processorTime() > MostSeconds*time.Second {
			fmt.Fprintf(os.Stderr, "it took over %d processor seconds or %d GiB\n", MostSeconds, MostGiB)
			os.Exit(exitRunaway)
		}
	}
}
