//go:build unix

package loopback

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device/serial"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// Each fault that is planted in a simulated PHY is laid at the right door, and a sound board passes.
func TestPlantedFaultsAreNamed(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	design := designtest.EthernetSwitch(t)
	type phys = map[int]boardsim.PHY
	for name, test := range map[string]struct {
		phys      phys
		unplugged bool
		// earlier is how many frames port 2 has had from a computer.
		earlier         int
		part            Part
		port            int
		symptom, advice string
	}{
		"sound":              {},
		"sound at 100":       {phys: phys{1: {Speed: 100}}},
		"no cable":           {unplugged: true, part: Link, port: 1, symptom: "no link", advice: "cable"},
		"no MDIO":            {phys: phys{2: {Faults: boardsim.NoMDIO}}, part: Link, port: 2, symptom: "MDIO", advice: "--board"},
		"no clock":           {phys: phys{2: {Faults: boardsim.NoClock}}, part: Link, port: 2, symptom: "receive clock", advice: "--board"},
		"half duplex":        {phys: phys{1: {Faults: boardsim.HalfDuplex}}, part: Link, port: 1, symptom: "half duplex", advice: "hub"},
		"garbles sent":       {phys: phys{1: {Faults: boardsim.GarblesSent}}, earlier: 3, part: Transmit, port: 1, symptom: "8 damaged", advice: "--tx-delay"},
		"sends nothing":      {phys: phys{1: {Faults: boardsim.SendsNothing}}, earlier: 3, part: Transmit, port: 1, symptom: "0 damaged", advice: "--tx-delay"},
		"garbles received":   {phys: phys{2: {Faults: boardsim.GarblesReceived}}, earlier: 3, part: Receive, port: 2, symptom: "8 damaged", advice: "--rx-delay"},
		"receives nothing":   {phys: phys{2: {Faults: boardsim.ReceivesNothing}}, part: TransmitOrReceive, port: 1, symptom: "0 damaged", advice: "port 2 into a computer"},
		"garbles, no record": {phys: phys{2: {Faults: boardsim.GarblesSent}}, part: TransmitOrReceive, port: 2, symptom: "8 damaged", advice: "port 1 into a computer"},
	} {
		t.Run(name, func(t *testing.T) {
			simulated, err := boardsim.Start(t.Context(), design, boardsim.Options{Cable: !test.unplugged, PHYs: test.phys})
			require.NoError(t, err)
			defer simulated.Close()
			line, err := serial.Open(t.Context(), simulated.Path, 0, design)
			require.NoError(t, err)
			defer line.Close()
			for range test.earlier {
				simulated.Receive(2, boardsim.NewBurst(make([]byte, shortestFrame)))
			}
			require.Eventually(t, func() bool {
				c, err := line.EthernetCounts(2)
				return err == nil && int(c.Received+damaged(c)) == test.earlier
			}, time.Minute, time.Millisecond)

			report, err := Run(t.Context(), design, line, 1, 0)
			require.NoError(t, err)
			diverting, err := line.Diverting()
			require.NoError(t, err)
			assert.False(t, diverting)
			if test.part == "" {
				assert.Empty(t, report.Faults)
				require.Len(t, report.Directions, 2)
				assert.Equal(t, 16, report.Directions[0].Intact+report.Directions[1].Intact)
				return
			}
			require.NotEmpty(t, report.Faults)
			assert.True(t, len(report.Faults) == 1 || test.unplugged, "%+v", report.Faults)
			fault := report.Faults[0]
			assert.Equal(t, []any{test.part, test.port}, []any{fault.Part, fault.Port})
			assert.Contains(t, fault.Symptom, test.symptom)
			assert.Contains(t, fault.Try[0], test.advice)
		})
	}
}

// Faults inside the FPGA, which no PHY can plant, are read from the counters.
func TestCountersPlaceFaultsInsideTheFPGA(t *testing.T) {
	type counts = serial.EthernetCounts
	for _, test := range []struct {
		sender, receiver      counts
		left, intact, altered int
		part                  Part
		port                  int
		advice                string
	}{
		{sender: counts{LinkDowns: 1}, part: Link, port: 1, advice: "cable"},
		{receiver: counts{LinkDowns: 1}, part: Link, port: 2, advice: "cable"},
		{sender: counts{Underruns: 1}, left: 7, intact: 7, part: Transmit, port: 1, advice: "--freq"},
		{left: 7, intact: 7, part: Transmit, port: 1, advice: "timing"},
		{receiver: counts{Received: 8}, left: 8, intact: 7, altered: 1, part: TransmitOrReceive, port: 1, advice: "timing"},
		{receiver: counts{Received: 8}, left: 8, intact: 7, part: Receive, port: 2, advice: "timing"},
		{receiver: counts{Received: 7, BadFCS: 1}, left: 8, intact: 7, part: TransmitOrReceive, port: 1, advice: "cable"},
	} {
		d := Direction{From: 1, To: 2, Frames: 8, Left: test.left, Intact: test.intact, Altered: test.altered}
		d.sender[1], d.receiver[1] = test.sender, test.receiver
		faults := d.faults()
		require.Len(t, faults, 1)
		assert.Equal(t, []any{test.part, test.port}, []any{faults[0].Part, faults[0].Port}, "%+v", test)
		assert.Contains(t, faults[0].Try[0], test.advice)
	}
}
