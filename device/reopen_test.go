package device_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/compile/fico"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// changeMaker draws changes from small sets, so that many replace or delete what is there.
type changeMaker struct {
	*rand.Rand
	t *testing.T
}

func (m changeMaker) route() table.Route {
	prefix := netip.PrefixFrom(netip.AddrFrom4([4]byte{byte(10 + 64*m.IntN(3)), byte(m.IntN(3)), byte(64 * m.IntN(4)), 1}), 4*m.IntN(9))
	if m.IntN(4) == 0 {
		prefix = netip.MustParsePrefix(fmt.Sprintf("2001:db8:%x::1/%d", m.IntN(4), 16*m.IntN(9)))
	}
	return table.Route{Prefix: prefix.Masked(), NextHop: fmt.Sprint(1 + m.IntN(4))}
}

func (m changeMaker) flowLine() string {
	match := []string{
		fmt.Sprintf("dl_dst=02:00:%02x:00:01:%02x", 37*m.IntN(6), m.IntN(12)),
		fmt.Sprintf("dl_dst=02:00:00:00:01:%02x", m.IntN(60)),
		fmt.Sprintf("dl_dst=0%d:00:00:00:00:01/0f:00:00:00:00:0f", m.IntN(3)),
		fmt.Sprintf("ip,nw_dst=%d.%d.0.0/%d", 10+50*m.IntN(4), 16*m.IntN(5), 12+4*m.IntN(6)),
		fmt.Sprintf("tcp,tp_dst=%d", 2111*m.IntN(30)),
	}[m.IntN(5)]
	return fmt.Sprintf("cookie=%d,priority=%d,%s actions=%soutput:%d\n", m.IntN(9), 1+m.IntN(3), match, strings.Repeat("dec_ttl,", m.IntN(2)), 1+m.IntN(4))
}

func (m changeMaker) change(design *hdlgen.Design) device.Change {
	for {
		c := device.Change{Delete: m.IntN(5) < 2}
		switch kind := m.IntN(10); {
		case kind < 3 && design.Routes != nil:
			c.Route = new(m.route())
		case kind < 6 && design.Flows != nil:
			c.Flow = &designtest.Flows(m.t, m.flowLine()).Flows[0]
			c.Flow.Line = 0
		case kind == 6 && design.Groups != nil:
			c.Group = &groups(m.t, fmt.Sprintf("group_id=%d,type=select,bucket=weight:%d,output:1,bucket=output:2", m.IntN(6), m.IntN(9))).Groups[0]
		case kind == 7 && design.Labels != nil:
			c.Label = &device.LabelChange{Swap: &table.Swap{In: 16 + m.Uint32N(40), Out: 16 + m.Uint32N(9), Port: 1}}
		case kind == 8 && design.Labels != nil:
			c.Label = &device.LabelChange{Push: &table.Push{Route: m.Uint32N(4), Stack: []table.Segment{{Label: 16 + m.Uint32N(9)}}}}
		case kind == 9 && design.TCAM != nil:
			c.Entry = &device.Entry{Index: m.IntN(8), Value: []byte{byte(m.Uint32()), 0, 0, 0}, Mask: []byte{0xff, byte(m.Uint32()), 0, 0}}
		default:
			continue
		}
		return c
	}
}

func (m changeMaker) bootTables() hdlgen.Tables {
	var flowText, routeText string
	for range 150 {
		flowText += m.flowLine()
	}
	for range 60 {
		route := m.route()
		routeText += fmt.Sprintln(route.Prefix, route.NextHop)
	}
	return hdlgen.Tables{Flows: designtest.Flows(m.t, flowText), Routes: designtest.Routes(m.t, routeText)}
}

func tableWrites(b *board) []hdlgen.BusWrite {
	return append([]hdlgen.BusWrite{}, slices.DeleteFunc(b.Take(), func(w hdlgen.BusWrite) bool { return w.Address == hdlgen.RegStamp })...)
}

// A driver that is refused batches, saved and opened again makes exactly the bus writes of one that
// is never closed and is given only the batches that were accepted.
func TestReopenedDriverMakesTheSameWrites(t *testing.T) {
	for name, configure := range map[string]func(*hdlgen.Config){
		"lookups": func(c *hdlgen.Config) { c.Blocks = []string{"routes", "flows", "groups", "labels", "tcam"} },
		"fabric":  func(c *hdlgen.Config) { c.Nodes, c.Stages = 2, 2 },
		"switch":  func(c *hdlgen.Config) { c.Blocks = []string{"switch", "groups"} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := changeMaker{rand.New(rand.NewPCG(1, uint64(len(name)))), t}
			boot := m.bootTables()
			if name == "fabric" {
				boot.Flows = nil
			}
			design := designtest.Generate(t, boot, func(c *hdlgen.Config) { c.InitialBits = 8; configure(c) })
			if name == "lookups" {
				assert.Subset(t, methodsOf(design), []fico.Method{fico.Search, fico.Hash, fico.Ternary})
			}
			steadyBoard, otherBoard := newBoard(design, ""), newBoard(design, "")
			steady, other := open(t, design, steadyBoard), open(t, design, otherBoard)
			accepted := 0
			for turn := range 500 {
				var batch []device.Change
				for range 1 + m.IntN(3) {
					batch = append(batch, m.change(design))
				}
				if m.IntN(12) == 0 {
					batch = append(batch, device.Change{})
				}
				if other.Apply(batch...) == nil {
					require.NoError(t, steady.Apply(batch...))
					accepted++
				}
				require.Equal(t, tableWrites(steadyBoard), tableWrites(otherBoard), turn)
				if m.IntN(40) == 0 {
					load(t, other, hdlgen.Tables{})
					again, err := hdlgen.Open(design.Dir)
					require.NoError(t, err)
					other = open(t, again, otherBoard)
					require.Equal(t, steady.Tables(), other.Tables())
					require.Equal(t, steady.Entries(), other.Entries())
				}
			}
			assert.Greater(t, accepted, 250)
			require.NoError(t, steady.Restore())
			require.NoError(t, other.Restore())
			require.Equal(t, tableWrites(steadyBoard), tableWrites(otherBoard))
		})
	}
}

func methodsOf(design *hdlgen.Design) (methods []fico.Method) {
	for _, part := range design.Flows.Layouts()[0].Parts {
		methods = append(methods, part.Method)
	}
	return methods
}
