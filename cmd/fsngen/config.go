package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"fsngen/internal/sys/configfile"
)

// addConfigFlag lets a file stand in for the flags of any command.
func (a *app) addConfigFlag(root *cobra.Command) {
	path := root.PersistentFlags().String("config", "", "YAML `FILE` of flags; those on the command line win")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("config") {
			return nil
		}
		file, err := configfile.Read(*path, root)
		if err != nil {
			return err
		}
		a.configuredDir = file.Value(root, "output")
		if err := file.Apply(cmd, cmd); err != nil || cmd.Name() != "explore" {
			return err
		}
		// explore sizes the same design as generation does.
		return file.Apply(cmd, root)
	}
}

// designDir is the folder that a command was given, or the one that generation would write.
func (a *app) designDir(args []string) string {
	if len(args) > 0 {
		return args[0]
	}
	return cmp.Or(a.configuredDir, defaultDesignDir)
}
