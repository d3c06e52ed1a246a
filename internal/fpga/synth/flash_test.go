//go:build unix

package synth

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// mockTool puts a shell script first on PATH, and returns its path.
func mockTool(t *testing.T, name, body string) string {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+body+"\n"), 0o755))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return filepath.Join(dir, name)
}

// Only a board top's bitstream, built from the folder as it stands, is offered for flashing.
func TestOpenBuiltRefusesWhatWouldNotWork(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks = []string{"tcam"} })
	board := findBoard(t, design.Board)
	refusal := func() error {
		_, err := OpenBuilt(design, board)
		return err
	}
	assert.ErrorContains(t, refusal(), "has no bitstream")

	c, err := coreOf(design, board.Family)
	require.NoError(t, err)
	dir := filepath.Dir(plantBitstream(t, c, board))
	assert.ErrorContains(t, refusal(), "cannot read the report")
	sources, err := c.digest()
	require.NoError(t, err)
	require.NoError(t, (&Report{Sources: sources, Core: true}).write(dir))
	assert.ErrorContains(t, refusal(), "--core")
	require.NoError(t, (&Report{Sources: sources}).write(dir))
	assert.NoError(t, refusal())
	designtest.Edit(t, design, design.Images()[0], "\n", "\n\n")
	assert.ErrorContains(t, refusal(), "is stale")
}

// The loader is told to use SRAM where the board can, and flash otherwise or on request.
func TestFlashingChoosesTheMemory(t *testing.T) {
	loader := mockTool(t, "openFPGALoader", `printf '%s|' "$@" >"$0.args"`)
	for _, test := range []struct {
		board   string
		options FlashOptions
		want    string
	}{
		{"ulx3s-45f", FlashOptions{}, "-b|ulx3s|a b.bit|"},
		{"colorlight-5a-75b", FlashOptions{}, "-b|colorlight|-c|ft2232|a b.bit|"},
		{"colorlight-5a-75b", FlashOptions{Cable: "ft232"}, "-b|colorlight|-c|ft232|a b.bit|"},
		{"colorlight-i5", FlashOptions{Persist: true}, "-b|colorlight-i5|-f|--unprotect-flash|a b.bit|"},
		{"colorlight-i5", FlashOptions{Cable: "ft232", Args: []string{"--freq", "1M"}}, "-b|colorlight-i5|-c|ft232|--freq|1M|a b.bit|"},
		{"icebreaker", FlashOptions{}, "-b|ice40_generic|-f|a b.bit|"},
	} {
		flashing := (&Built{Board: findBoard(t, test.board), Bitstream: "a b.bit"}).Flashing(test.options)
		require.NoError(t, flashing.Run(t.Context(), nil))
		args, err := os.ReadFile(loader + ".args")
		require.NoError(t, err)
		assert.Equal(t, test.want, string(args))
		assert.Regexp(t, `^openFPGALoader -b .* 'a b.bit'$`, flashing.CommandLine())
	}
}

// The loader's usual failures get a plain message, and any other keeps its own, whatever the exit status.
func TestFlashingFailures(t *testing.T) {
	flashing := (&Built{Board: findBoard(t, "ulx3s-85f"), Bitstream: "failed/x.bit"}).Flashing(FlashOptions{})
	for said, want := range map[string]string{
		`unable to open ftdi device: -3 (device not found)\nJTAG init failed`: "no ulx3s-85f is attached",
		"unable to open ftdi device: -4 (usb_open() failed)":                  "no permission",
		`Done\nWait for CDONE FAIL`:                                           "did not start",
		`Wait for CDONE \033[31mFAIL\033[0m`:                                  "did not start",
		`Wait for CDONE\nFail`:                                                "did not start",
		`Error: block protection is set\nWait for CDONE DONE`:                 "--unprotect-flash",
		`flash overflow\nWait for CDONE DONE`:                                 "flash overflow",
		`write en: Error`:                                                     "write en",
		`Verification failed at 12`:                                           "Verification failed at 12",
	} {
		for _, status := range []string{"0", "1"} {
			mockTool(t, "openFPGALoader", "printf '"+said+"\\n'; exit "+status)
			assert.ErrorContains(t, flashing.Run(t.Context(), nil), want)
		}
	}
	mockTool(t, "openFPGALoader", `printf 'Open failed/x.bit DONE\n\tBSE Error Code\nflash chip unknown\nWait for CDONE DONE\n'`)
	assert.NoError(t, flashing.Run(t.Context(), nil))
}
