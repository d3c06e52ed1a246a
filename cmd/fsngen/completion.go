package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"fsngen/constraints"
	"fsngen/internal/check/verify"
)

// addCompletions tells the shell which words and files fit each flag and argument under cmd.
func addCompletions(cmd *cobra.Command) {
	choices := map[string][]string{
		"aim":        {"shallow", "fewest", "paper"},
		"blocks":     {"routes", "flows", "groups", "labels", "tcam", "switch", "router"},
		"engine":     {"rtl", "model"},
		"families":   {"ipv4", "ipv6"},
		"simulator":  {verify.Verilator, verify.Icarus},
		"tcam-style": {"auto", "block", "lut", "registers"},
	}
	for _, board := range constraints.Boards() {
		choices["board"] = append(choices["board"], board.Name)
	}
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		kind, _ := pflag.UnquoteUsage(flag)
		switch {
		case kind == "DIR":
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, folders)
		case choices[flag.Name] != nil:
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, listOf(choices[flag.Name]))
		case !strings.HasPrefix(flag.Value.Type(), "string"):
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.NoFileCompletions)
		}
	})
	if strings.HasSuffix(cmd.Use, "[DIR]") {
		cmd.ValidArgsFunction = folders
	}
	for _, sub := range cmd.Commands() {
		addCompletions(sub)
	}
}

func folders(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

// listOf completes the word after the last comma.
func listOf(words []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) (completions []cobra.Completion, _ cobra.ShellCompDirective) {
		earlier := typed[:strings.LastIndex(typed, ",")+1]
		for _, word := range words {
			completions = append(completions, earlier+word)
		}
		return completions, cobra.ShellCompDirectiveNoFileComp
	}
}
