package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"fsngen/internal/sys/toolchain"
)

func (a *app) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Show which tools were found, and how to get the rest",
		Long: `Show which tools were found, and how to get the rest.

Generating a design needs none of them, so a missing tool is not an error here.`,
		Example: "  fsngen doctor",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			tools, err := toolchain.Survey(cmd.Context())
			if err != nil {
				return err
			}
			return a.print(map[string]any{"tools": tools}, func(w io.Writer) { printToolSurvey(w, tools) })
		},
	}
}

func printToolSurvey(w io.Writer, tools []toolchain.Status) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "TOOL\tFOR\tVERSION\tWHERE")
	for _, tool := range tools {
		version, where := tool.Version, tool.Path
		switch {
		case !tool.Found:
			version, where = "missing", "get it with: "+tool.Install
		case tool.Problem != "":
			version = "broken"
		}
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", tool.Name, tool.Purpose, version, where)
	}
	columns.Flush()
	for _, tool := range tools {
		if tool.Problem != "" {
			fmt.Fprintf(w, "\n%s\nget it again with: %s\n", tool.Problem, tool.Install)
		}
	}
}
