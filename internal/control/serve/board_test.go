package serve

import (
	"context"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// usbBoard has registers and no tables. Its line breaks when it is switched off, until it is reconnected.
type usbBoard struct {
	sync.Mutex
	registers   device.Recorder
	off, broken bool
	reconnects  int
}

func (b *usbBoard) with(work func()) {
	b.Lock()
	defer b.Unlock()
	work()
}

func (b *usbBoard) access(work func()) (err error) {
	b.with(func() {
		if b.broken = b.broken || b.off; b.broken {
			err = os.ErrClosed
		} else {
			work()
		}
	})
	return err
}

func (b *usbBoard) Read(address uint32) (value uint32, err error) {
	err = b.access(func() { value, _ = b.registers.Read(address) })
	return value, err
}

func (b *usbBoard) Write(address, data uint32) error {
	return b.access(func() { _ = b.registers.Write(address, data) })
}

func (b *usbBoard) Reconnect() error {
	b.with(func() {
		if b.broken {
			b.broken, b.reconnects = false, b.reconnects+1
		}
	})
	return b.access(func() {})
}

// An idle server waits for a board that is switched off, restores its tables, and records them on exit.
func TestBoardIsRestored(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Entries = []string{"switch"}, 16 })
	board, flows := &usbBoard{registers: device.Recorder{Design: design}}, designtest.Flows(t, "ip actions=output:2\n")
	server, err := Open(t.Context(), Config{Design: design, Board: board, Tables: hdlgen.Tables{Flows: flows}, Listen: []string{"ptcp:0:127.0.0.1"}})
	require.NoError(t, err)
	defer server.Close()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	done := make(chan error, 1)
	go func() { done <- server.Run(ctx) }()
	await := func(condition func() bool) {
		require.Eventually(t, func() (met bool) { board.with(func() { met = condition() }); return met }, 20*time.Second, 10*time.Millisecond)
	}

	board.with(func() { board.off, board.registers = true, device.Recorder{Design: design} })
	await(func() bool { return board.reconnects > 0 })
	board.with(func() { board.off = false })
	await(func() bool {
		writes := board.registers.Writes
		return len(writes) > 0 && writes[len(writes)-1] == hdlgen.BusWrite{Address: hdlgen.RegHold}
	})

	// One more restart, too late for a sweep.
	board.with(func() { board.registers.Stamp = 0 })
	stop()
	require.NoError(t, <-done)
	next, err := device.Open(design, board, device.Options{})
	require.NoError(t, err)
	assert.Equal(t, flows.Flows, next.Flows().Flows)
}
