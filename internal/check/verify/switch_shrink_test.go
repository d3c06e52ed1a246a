package verify

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/control/capture"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	faultyFlows = `priority=50,arp actions=CONTROLLER
priority=40,dl_vlan=7 actions=output:3
priority=30,tcp,tp_dst=22 actions=mod_dl_dst:02:00:00:00:00:09,mod_dl_src:02:00:00:00:00:01,dec_ttl,output:2,output:3
priority=20,udp actions=group:1
priority=10,ip actions=group:2
priority=0 actions=output:1
`
	faultyGroups = `group_id=1,type=select,selection_method=round_robin,bucket=output:1,bucket=output:2,bucket=output:3
group_id=2,type=ff,bucket=watch_port:2,output:2,bucket=watch_port:3,output:3
`
)

// switchFault replaces some text in the files that match a pattern. The word ON in it says whether the fault is active.
type switchFault struct {
	name, files, sound, faulty string
	mostRules, frames, down    int
	// rule, if set, is in what is left.
	rule string
}

var switchFaults = []switchFault{
	{"executor", "*_executor.v", "eth_src <= arg[47:0]", "eth_src <= arg[47:0] ^ {47'd0, ON}", 1, 1, 0, "actions=mod_dl_src:02:00:00:00:00:01,output:"},
	{"classifier", "fsngen_priority_block.v", "~a0 & ~a1 & (a2 | a3)", "(ON ? a2 | a3 : ~a0 & ~a1 & (a2 | a3))", 3, 1, 0, ""},
	{"parser", "fsngen_parser.v", "is_tpid   <= next_low == 16'h8100", "is_tpid   <= !ON && next_low == 16'h8100", 2, 1, 0, ""},
	{"turn", "fsngen_group_turn.v", "turn_moves ? reached", "turn_moves && !ON ? reached", 2, 2, 0, "round_robin"},
	{"liveness", "fsngen_top.v", "(port_up)", "(ON ? ~0 : port_up)", 2, 1, 1, ""},
}

// plantSwitchFaults plants them all, so that one build serves. Each is off until its file, which is read like a boot image, says 1.
func plantSwitchFaults(t *testing.T, design *hdlgen.Design) (activate func(name string)) {
	for _, fault := range switchFaults {
		paths, _ := filepath.Glob(filepath.Join(design.Dir, fault.files))
		planted := false
		for _, path := range paths {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			faulty := strings.ReplaceAll(string(text), fault.sound, strings.ReplaceAll(fault.faulty, "ON", "planted[0]"))
			planted = planted || faulty != string(text)
			faulty = strings.Replace(faulty, "endmodule", fmt.Sprintf("reg planted [0:0];\ninitial $readmemh(%q, planted);\nendmodule", fault.name+".fault"), 1)
			require.NoError(t, os.WriteFile(path, []byte(faulty), 0o666))
		}
		require.True(t, planted, "%s lacks %s", fault.files, fault.sound)
	}
	return func(name string) {
		for _, fault := range switchFaults {
			bit := map[bool]string{false: "0\n", true: "1\n"}[fault.name == name]
			require.NoError(t, os.WriteFile(filepath.Join(design.Dir, fault.name+".fault"), []byte(bit), 0o666))
		}
	}
}

// replayDiffers runs a saved case as fsngen forward does, and says whether any output is not the model's.
func replayDiffers(t *testing.T, design *hdlgen.Design, shrunk *Shrunk) (differs bool) {
	stem := filepath.Join(shrunk.Dir, "shrunk.")
	flows, err := table.ReadFlows(stem + "flows")
	require.NoError(t, err)
	groups, err := table.ReadGroups(stem + "groups")
	require.NoError(t, err)
	model, err := golden.NewSwitch(flows, groups, nil, design.Switch.Ports)
	require.NoError(t, err)
	open := func() *capture.Reader {
		file, err := os.Open(stem + "pcap")
		require.NoError(t, err)
		t.Cleanup(func() { _ = file.Close() })
		reader, err := capture.NewReader(file, "shrunk.pcap")
		require.NoError(t, err)
		return reader
	}
	records, inPort, state := open(), shrunk.Frames[0].InPort, golden.SwitchState{Down: map[uint32]bool{}}
	for _, port := range shrunk.Down {
		state.Down[uint32(port)] = true
	}
	_, err = capture.Job{
		Design: design, Tables: hdlgen.Tables{Flows: flows, Groups: groups}, Frames: open(), InPort: int(inPort), Down: shrunk.Down, Dir: t.TempDir(),
		Each: func(_ int, sent []verilator.SentFrame) error {
			record, err := records.Next()
			differs = differs || (&switchCheck{session: &session{design: design}}).compareOutputs(verilator.Frame{InPort: inPort}, model.Forward(inPort, record.Data, state), sent) != ""
			return err
		},
	}.Run(t.Context())
	require.NoError(t, err)
	return differs
}

// Each fault shrinks to a few rules and short frames, whose files show it again, and show nothing once it is mended.
func TestASwitchFaultShrinks(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	groups, err := table.ParseGroups(strings.NewReader(faultyGroups), "test.groups")
	require.NoError(t, err)
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, faultyFlows), Groups: groups}, switchOf(3, 64, 8))
	activate := plantSwitchFaults(t, design)
	failureOf := func(t *testing.T) *Failure {
		report, err := Run(t.Context(), design, Options{Headers: 20_000, Seed: 1, Shrink: true})
		require.NoError(t, err)
		require.NotNil(t, report.Failure)
		return report.Failure
	}
	for _, fault := range switchFaults {
		t.Run(fault.name, func(t *testing.T) {
			activate(fault.name)
			failure := failureOf(t)
			shrunk := failure.Shrunk
			require.NotNil(t, shrunk, failure.NotShrunk)
			t.Log(shrunk.Rules, shrunk.Header)
			assert.True(t, shrunk.Minimal)
			assert.LessOrEqual(t, len(shrunk.Rules), fault.mostRules)
			assert.Contains(t, strings.Join(shrunk.Rules, "\n"), fault.rule)
			assert.Len(t, shrunk.Down, fault.down)
			require.Len(t, shrunk.Frames, fault.frames)
			assert.Less(t, len(shrunk.Frames[0].Frame)/2, 100)

			require.NoError(t, shrunk.Save(t.Context(), design, t.TempDir()))
			assert.Regexp(t, fmt.Sprintf(`^fsngen forward .*pcap'? --in-port \d( --down \d){%d} --flows .* --groups .* --json$`, fault.down), shrunk.Replay)
			assert.True(t, replayDiffers(t, design, shrunk))
			activate("")
			assert.False(t, replayDiffers(t, design, shrunk))
		})
	}

	t.Run("boot images", func(t *testing.T) {
		activate("")
		designtest.Edit(t, design, "boot.flows", "dl_vlan=7 actions=output:3", "dl_vlan=7 actions=output:2")
		failure := failureOf(t)
		assert.Nil(t, failure.Shrunk)
		assert.Contains(t, failure.NotShrunk, "boot images")
	})
}
