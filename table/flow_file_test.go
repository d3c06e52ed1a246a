package table

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"fsngen/internal/check/synthetic"
	"fsngen/internal/format"
	"fsngen/internal/test/corpus"
)

func flowsFrom(t testing.TB, input string) *FlowFile {
	t.Helper()
	file, err := ParseFlows(strings.NewReader(input), "f")
	require.NoError(t, err)
	return file
}

func checkFlowRefusals(t *testing.T, refusals []refusal) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			_, err := ParseFlows(strings.NewReader(c.input), "f")
			var fault *InputError
			require.ErrorAs(t, err, &fault)
			assert.Equal(t, c.line, fault.Line, fault.Cause)
			assert.Contains(t, fault.Cause, c.cause)
			assert.Contains(t, fault.Cause, "; ", "the way out follows the cause")
		})
	}
}

// requireSoundFlows checks what the compilers rely on.
func requireSoundFlows(t *testing.T, file *FlowFile) {
	require.Equal(t, file.Flows, flowsFrom(t, string(file.Text)).Flows)
	keys := map[string]bool{}
	for _, flow := range file.Flows {
		require.False(t, keys[flow.Key()])
		keys[flow.Key()] = true
		var exact Header
		for i, m := range flow.Matches {
			require.True(t, i == 0 || flow.Matches[i-1].Field < m.Field)
			require.True(t, m.IsRange() || !m.Mask.IsZero() && m.Value.And(m.Mask) == m.Value)
			require.Zero(t, m.Mask.AndNot(Ones(m.Field.Bits())))
			if m.Mask == Ones(m.Field.Bits()) {
				exact[m.Field] = m.Value
			}
			require.True(t, file.Format == "classbench" || m.Field == VLANPCP || exact.Has(m.Field), flow)
		}
		if file.Format != "classbench" {
			// The readers would take the actions' quotes for a spreadsheet's, and the key does not cover them.
			flow.Actions = "drop"
			require.Equal(t, flow.Key(), flowsFrom(t, flow.String()).Flows[0].Key(), flow)
		}
	}
}

// Every public flow file reads whole, in canonical form and without a warning.
func TestCorpusFlows(t *testing.T) {
	for name, flows := range map[string]int{
		"flows/faucet-redcables-access1.flows.gz": 1937, "flows/faucet-redcables-router.flows": 582,
		"flows/faucet-workshop.flows": 17, "flows/freertr-mldp.flows": 74, "flows/freertr-mpls.flows": 88,
		"flows/stanford-s1.flows": 869, "classbench/fw1_10K.gz": 9311,
	} {
		file, err := ReadFlows(corpus.Path(t, name))
		require.NoError(t, err)
		assert.Len(t, file.Flows, flows, name)
		assert.Empty(t, file.Warnings, name)
		requireSoundFlows(t, file)
	}
}

// The public files that no one design can hold are refused for the right reason.
func TestCorpusFlowRefusals(t *testing.T) {
	for name, cause := range map[string]string{
		"mininet-reactive-15sw.flows.gz": ":252: the file holds several switches",
		"onos-tablevisor.flows":          ":6: the file holds several switches (4",
		"odl-netvirt.flows":              `:41: "reg4" is a register`,
	} {
		_, err := ReadFlows(corpus.Path(t, "flows/"+name))
		assert.ErrorContains(t, err, cause)
	}
}

// Flows and their lines are the same however the file was saved, and Text is its plain form.
func TestFlowEncodings(t *testing.T) {
	const plain = "# café\n\npriority=5,tcp,tp_dst=80 actions=drop\n"
	want := flowsFrom(t, plain)
	require.Equal(t, 3, want.Flows[0].Line)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	require.NoError(t, err)
	for _, saved := range []string{format.ByteOrderMark + plain, strings.ReplaceAll(plain, "\n", "\r\n"), wide, gzipped(wide)} {
		assert.Equal(t, want, flowsFrom(t, saved))
	}
}

// Any input is refused with a place, or reads as flows that the compilers can rely on.
func FuzzParseFlows(f *testing.F) {
	for _, c := range matchSpellings {
		f.Add(c.written + " actions=drop")
	}
	for _, c := range slices.Concat(ofctlRefusals, classBenchRefusals) {
		f.Add(c.input)
	}
	f.Add(terminalDump)
	f.Add(meterDump)
	f.Add(`"priority=1,in_port=""a""";ip;"actions=1,2"`)
	f.Add(classBenchRules)
	f.Fuzz(func(t *testing.T, input string) {
		file, err := ParseFlows(strings.NewReader(input), "f")
		if err != nil {
			requirePlaced(t, err)
			return
		}
		requireSoundFlows(t, file)
	})
}

// The same holds of whatever follows a ClassBench rule.
func FuzzParseClassBench(f *testing.F) {
	f.Add(classBenchRules)
	for _, c := range classBenchRefusals {
		f.Add(c.input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		file, err := ParseFlows(strings.NewReader("@10.0.0.0/8 0.0.0.0/0 1:9 80:80 6/255\n"+input), "f")
		if err != nil {
			requirePlaced(t, err)
			return
		}
		require.Equal(t, "classbench", file.Format)
		requireSoundFlows(t, file)
	})
}

func BenchmarkParseFlows(b *testing.B) {
	text := synthetic.Mixed(1, 25000)
	for b.Loop() {
		_, err := ParseFlows(bytes.NewReader(text), "f")
		require.NoError(b, err)
	}
}
