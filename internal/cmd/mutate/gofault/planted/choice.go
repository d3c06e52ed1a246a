package planted

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
)

// These files are in a mutant's working folder.
const (
	ChoiceFile = "planted.json"
	// CensusFile gets a line with a fault's number and size whenever that size is its greatest yet.
	CensusFile = "census.txt"
)

// Choice says what a mutant does when it starts.
type Choice struct {
	// Fault is the one that acts, from 1. A large-table fault leaves so many Bits.
	Fault, Bits int
	// Census makes no fault act, and records those that would have, among so many Faults.
	Census bool
	Faults int
	// Callers are the import paths through which users reach the faults. What only the verifier
	// calls stays out of the census, since a fault there is a false alarm and no catch.
	Callers []string
}

var (
	choice Choice
	census *os.File
	counts []struct{ greatest, tries atomic.Int64 }
)

func init() {
	text, err := os.ReadFile(ChoiceFile)
	if err != nil {
		return
	}
	if err = json.Unmarshal(text, &choice); err == nil && choice.Census {
		counts = make([]struct{ greatest, tries atomic.Int64 }, choice.Faults+1)
		census, err = os.OpenFile(CensusFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	}
	if err != nil {
		panic(err)
	}
	go watchCost()
}

func record(fault, size int) {
	c := &counts[fault]
	if int64(size) <= c.greatest.Load() {
		return
	}
	// Reading the stack is slow, so after the first few calls it is only sampled.
	if tries := c.tries.Add(1); (tries <= 64 || tries%509 == 0) && calledForUsers() {
		c.greatest.Store(int64(size))
		c.tries.Store(0)
		if _, err := fmt.Fprintln(census, fault, size); err != nil {
			panic(err)
		}
	}
}

func calledForUsers() bool {
	var stack [256]uintptr
	for frames, more := runtime.CallersFrames(stack[:runtime.Callers(0, stack[:])]), true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if slices.ContainsFunc(choice.Callers, func(path string) bool { return strings.HasPrefix(frame.Function, path+".") }) {
			return true
		}
	}
	return false
}
