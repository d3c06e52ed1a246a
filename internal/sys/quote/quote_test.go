package quote

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A shell reads each quoted text back as the one word that it was.
func TestShellWordsReadBack(t *testing.T) {
	for _, text := range []string{"plain/path.v", "", "two words", "it's", `"q"`, "$HOME", "`true`", "*", `end\`, "a\nb", "a\n", "~", "#", "é"} {
		output, err := exec.CommandContext(t.Context(), "sh", "-c", "printf '[%s]' "+Shell(text)).Output()
		require.NoError(t, err)
		assert.Equal(t, "["+text+"]", string(output))
	}
	assert.Equal(t, "'./-o x'", Path("-o x"))
}

// Only what a terminal or an XML reader would act on is spelt out.
func TestControlCharactersAreSpeltOut(t *testing.T) {
	const text = "é→\\\"\ufffd\x1b[2J\r\u009b\u202e\uffff\xff\t\n"
	const spelt = "é→\\\"\ufffd" + `\x1b[2J\r\u009b\u202e\uffff\xff`
	assert.Equal(t, spelt+`\t\n`, Line(text))
	assert.Equal(t, spelt+"\t\n", Lines(text))
}
