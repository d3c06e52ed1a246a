package query

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// restartingBoard restarts as it is asked, and answers with misses.
type restartingBoard struct{ device.Recorder }

func (b *restartingBoard) Lookup(hdlgen.Stream, []byte) ([]uint64, error) {
	b.Stamp = 0
	return []uint64{0}, nil
}

func (*restartingBoard) Close() error { return nil }

// Answers from a board that has lost its tables are not printed.
func TestRestartEndsTheAnswers(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n")}, nil)
	board := &restartingBoard{device.Recorder{Design: design}}
	driver, err := device.Open(design, board, device.Options{})
	require.NoError(t, err)
	require.NoError(t, driver.SetRoute(designtest.Routes(t, "11.0.0.0/8 b\n").Routes[0]))
	_, err = driver.Save()
	require.NoError(t, err)

	var out bytes.Buffer
	q := Query{Design: design, In: strings.NewReader("11.0.0.1\n"), Out: &out, Start: func() (Hardware, error) { return board, nil }}
	assert.ErrorIs(t, q.Routes(t.Context()), device.ErrRestarted)
	assert.Empty(t, out.String())
}
