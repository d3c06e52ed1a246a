package switchtest

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/ovstest"
	"fsngen/table"
)

const faucetFrames = 5000

var faucetPipelines = []struct {
	name             string
	ports, reachable int
}{
	{"faucet-redcables-router.flows", 23, 576},
	{"faucet-redcables-access1.flows.gz", 52, 1931},
}

// Two production pipelines send the same frames from the same ports as in Open vSwitch, for frames that hit every reachable rule.
func TestFaucetAgreesWithOpenVSwitch(t *testing.T) {
	t.Parallel()
	for _, pipeline := range faucetPipelines {
		t.Run(pipeline.name, func(t *testing.T) {
			file, err := table.ReadFlows(corpus.Path(t, "flows/"+pipeline.name))
			require.NoError(t, err)
			sets := newHeaderSets()
			wins := reach(t, sets, file, pipeline.ports)
			require.Len(t, wins, pipeline.reachable)
			arrivals := drawArrivals(t, sets, wins)
			want, packets := throughOpenVSwitch(t, file, pipeline.ports, arrivals)

			t.Run("coverage", func(t *testing.T) {
				hits := modelHits(t, file, pipeline.ports, arrivals)
				for _, flow := range file.Flows {
					require.Equal(t, wins[flow.Line] != noHeader, hits[flow.Line] > 0, "whether a frame hits %v", flow)
					require.Equal(t, packets[flow.Line], hits[flow.Line], "how many frames hit %v", flow)
				}
			})
			t.Run("model", func(t *testing.T) {
				requireSameDepartures(t, arrivals, want, model(pipeline.ports)(t, file, arrivals))
			})
			t.Run("rtl", func(t *testing.T) {
				if testing.Short() {
					t.Skip("a switch of eight tables is slow to build")
				}
				requireSameDepartures(t, arrivals, want, simulate(t, file, pipeline.ports).forward(t, file, arrivals))
			})
		})
	}
}

// drawArrivals aims at each reachable rule in turn. After the first round some frames are about to expire.
func drawArrivals(t *testing.T, sets *headerSets, wins map[int]headerSet) []arrival {
	random, lines := rand.New(rand.NewPCG(1, 2)), slices.Sorted(maps.Keys(wins))
	arrivals := make([]arrival, faucetFrames)
	for i := range arrivals {
		line := lines[i%len(lines)]
		header := sets.draw(wins[line], random)
		for tries := 0; !canBuild(&header); tries++ {
			require.Less(t, tries, 100, "no frame can be built for line %d", line)
			header = sets.draw(wins[line], random)
		}
		ttl := 2 + random.IntN(254)
		if i >= len(lines) && random.IntN(8) == 0 {
			ttl = random.IntN(3)
		}
		arrivals[i] = arrival{uint32(header[table.InPort].Lo), buildFrame(t, &header, uint8(ttl), i)}
	}
	return arrivals
}

func throughOpenVSwitch(t *testing.T, file *table.FlowFile, ports int, arrivals []arrival) (all []departures, packets map[int]int) {
	pipeline := ovstest.Start(t).LoadPipeline(file, ports)
	for _, in := range arrivals {
		pipeline.Receive(in.port, in.frame)
		all = append(all, departures{})
	}
	copies := 0
	for port, frames := range pipeline.Sent() {
		for _, frame := range frames {
			all[serialOf(frame)].add(port, frame)
		}
		copies += len(frames)
	}
	t.Logf("%d frames in, %d out", len(arrivals), copies)
	return all, pipeline.Packets()
}

func modelHits(t *testing.T, file *table.FlowFile, ports int, arrivals []arrival) map[int]int {
	s, err := golden.NewSwitch(file, nil, nil, ports)
	require.NoError(t, err)
	hits := map[int]int{}
	for _, in := range arrivals {
		for _, flow := range s.Forward(in.port, in.frame, golden.SwitchState{}).Hits {
			hits[flow.Line]++
		}
	}
	return hits
}
