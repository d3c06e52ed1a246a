package configfile

import (
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"
)

// Any text is taken or refused with the file's name.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"stride: 4\nblocks: [a, b]\nverify:\n  seed: 2\n", "a: &x [*x]", "---\n", `{"stride": 3}`, "verify: &v {seed: *v}"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		root, verify := &cobra.Command{Use: "fsngen"}, &cobra.Command{Use: "verify"}
		root.Flags().Int("stride", 0, "")
		root.Flags().StringSlice("blocks", nil, "")
		verify.Flags().Int("seed", 0, "")
		root.AddCommand(verify)
		file, err := parse(text, "own.yaml", root)
		if err == nil {
			err = file.Apply(root, root)
		}
		if err != nil {
			require.Contains(t, err.Error(), "own.yaml")
		}
	})
}
