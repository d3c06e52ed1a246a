package query

import (
	"bufio"
	"io"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

var tenOnly = modelRoutes(golden.NewRoutes([]table.Route{{Prefix: netip.MustParsePrefix("10.0.0.0/8"), NextHop: "ten"}}))

var savedAddresses = []string{
	"10.0.0.1\n::1\n",
	"\ufeffIP Address\r\"10.0.0.1\" # ours\r,,\r\x1b[1m::1\x1b[0m",
	strings.Join(strings.Split("10.0.0.1\r\n::1\r\n", ""), "\x00") + "\x00",
}

func lookUp(t *testing.T, input string) (string, error) {
	var out strings.Builder
	err := serve(t.Context(), strings.NewReader(input), &out, parseAddress, tenOnly)
	return out.String(), err
}

// Lookups get the same answers however their file was saved, and a mistyped one is never passed over.
func TestSavedLookups(t *testing.T) {
	for _, input := range savedAddresses {
		out, err := lookUp(t, input)
		require.NoError(t, err)
		assert.Equal(t, "10.0.0.1 ten\n::1 -\n", out)
	}
	for input, place := range map[string]string{"10.0.0\n::1": "stdin:1:", "::1\naddress": "stdin:2:"} {
		_, err := lookUp(t, input)
		assert.ErrorContains(t, err, place)
	}
}

// Someone typing gets each answer before the next line.
func TestAnswersDoNotWait(t *testing.T) {
	in, typed := io.Pipe()
	answers, out := io.Pipe()
	defer typed.Close()
	go func() { _ = out.CloseWithError(serve(t.Context(), in, out, parseAddress, tenOnly)) }()
	for line, want := range map[string]string{"::\n": ":: -\n", "10.0.0.1\r": "10.0.0.1 ten\n"} {
		_, err := io.WriteString(typed, line)
		require.NoError(t, err)
		answer, err := bufio.NewReader(answers).ReadString('\n')
		require.NoError(t, err)
		assert.Equal(t, want, answer)
	}
}

// Any input is refused at a line, and every answer before that is right.
func FuzzLookups(f *testing.F) {
	for _, input := range savedAddresses {
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		out, err := lookUp(t, input)
		if err != nil {
			var fault *table.InputError
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
		}
		for line := range strings.Lines(out) {
			addr, err := parseAddress(line[:strings.LastIndexByte(line, ' ')])
			require.NoError(t, err)
			require.Equal(t, addr.Is4() && addr.As4()[0] == 10, strings.HasSuffix(line, " ten\n"))
		}
	})
}
