package table

import (
	"encoding/csv"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// savedForms gives rows of cells as editors, spreadsheets and web pages save them.
func savedForms(t *testing.T, rows ...[]string) map[string]string {
	sheet := func(separator rune, padding ...string) string {
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = separator, true
		for _, row := range rows {
			require.NoError(t, w.Write(append(row[:len(row):len(row)], padding...)))
		}
		w.Flush()
		return text.String()
	}
	var quoted string
	for _, row := range rows {
		quoted += `"` + strings.ReplaceAll(strings.ReplaceAll(strings.Join(row, "\x00"), `"`, `""`), "\x00", `";"`) + "\"\n"
	}
	return map[string]string{
		"commas": sheet(','), "tabs": sheet('\t'), "semicolons": "sep=;\n" + sheet(';'), "quoted": quoted,
		"spare columns": sheet(';', "", ""), "empty rows": strings.ReplaceAll(sheet(','), "\n", "\n,,\n\"\",\"\"\n"),
		"title": "Site 4 as of May,,\n,,\n" + sheet(','), "fence": "```text\n" + sheet('\t') + "```\n",
		"zero-width spaces": strings.ReplaceAll(sheet('\t'), "\r", "\u200b\r"),
	}
}

// Each kind of table is the same however it was saved.
func TestSavedForms(t *testing.T) {
	for form, text := range savedForms(t, []string{"10.0.0.0/255.0.0.0", "a"}, []string{"::/0", "b"}) {
		file, err := ParseRoutes(strings.NewReader(text), "f")
		require.NoError(t, err, form)
		assert.Equal(t, []Route{{netip.MustParsePrefix("10.0.0.0/8"), "a"}, {netip.MustParsePrefix("::/0"), "b"}}, file.Routes, form)
	}
	for form, text := range savedForms(t, []string{"priority=5", `in_port="a;b"`, "tcp,tp_dst=80", "actions=dec_ttl,output:2"}) {
		flows := flowsFrom(t, text)
		require.Len(t, flows.Flows, 1, form)
		assert.Equal(t, flowsFrom(t, "priority=5,in_port=1,tcp,tp_dst=80,actions=drop").Flows[0].Key(), flows.Flows[0].Key(), form)
		assert.Equal(t, "dec_ttl,output:2", strings.TrimRight(flows.Flows[0].Actions, ","), form)
		assert.Equal(t, map[string]uint32{"a;b": 1}, flows.Ports, form)
	}
	for form, text := range savedForms(t, []string{"@10.0.0.0/8", "0.0.0.0/0", "0 : 65535", "80 : 80", "0x06/0xFF"}) {
		assert.Equal(t, flowsFrom(t, "@10.0.0.0/8 0.0.0.0/0 0:65535 80:80 6/255").Flows[0].Key(), flowsFrom(t, text).Flows[0].Key(), form)
	}
	for form, text := range savedForms(t, []string{"group_id=7", "type=select", "bucket=weight:3,actions=output:4"}) {
		file, err := ParseGroups(strings.NewReader(text), "f")
		require.NoError(t, err, form)
		assert.Equal(t, []Bucket{{Weight: 3, Port: 4, Actions: "output:4"}}, file.Groups[0].Buckets, form)
	}
	for form, text := range savedForms(t, []string{"Kind", "In", "Out", "Port"}, []string{"swap", "16", "17", "3"}) {
		file, err := ParseLabels(strings.NewReader(text), "f")
		require.NoError(t, err, form)
		assert.Equal(t, []Swap{{16, 17, 3}}, file.Swaps, form)
	}
}

// Quotes come off values, and stay on the names of ports.
func TestQuotesInFlows(t *testing.T) {
	file := flowsFrom(t, `priority="5",dl_src="00-11-22-AA-BB-CC" actions=1,"up,link" # a;b`)
	assert.Equal(t, `table=0,priority=5,eth_src=00:11:22:aa:bb:cc actions=1,"up,link"`, file.Flows[0].String())
}

// Too many entries are refused before any is parsed, and comments do not count.
func TestEntryLimit(t *testing.T) {
	_, err := ParseFlows(strings.NewReader("# x\n"+strings.Repeat("x=\n", 1<<20+1)), "f")
	assert.ErrorContains(t, err, "f:1048578: the file has more than 1048576 lines of flows")
}
