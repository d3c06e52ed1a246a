package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const groupAnnotation = "group"

func init() { cobra.AddTemplateFunc("groupedFlags", groupedFlags) }

// endFlagGroup puts the flags that were added since the last group under a heading of their own in the help.
func endFlagGroup(flags *pflag.FlagSet, title string) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Annotations[groupAnnotation] == nil {
			_ = flags.SetAnnotation(flag.Name, groupAnnotation, []string{title}) // fails only for an unknown flag
		}
	})
}

// showFlagGroups makes the help of root and its commands list their flags by group.
func showFlagGroups(root *cobra.Command) {
	const oneList = "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), oneList, "{{groupedFlags .LocalFlags | trimTrailingWhitespaces}}", 1))
}

func groupedFlags(flags *pflag.FlagSet) string {
	var headings []string
	groups := map[string]*pflag.FlagSet{}
	flags.VisitAll(func(flag *pflag.Flag) {
		heading := "Flags:"
		if title := flag.Annotations[groupAnnotation]; title != nil {
			heading = title[0] + " flags:"
		}
		if groups[heading] == nil {
			headings, groups[heading] = append(headings, heading), pflag.NewFlagSet(heading, pflag.ContinueOnError)
			groups[heading].SortFlags = false
		}
		groups[heading].AddFlag(flag)
	})
	var text strings.Builder
	for _, heading := range headings {
		text.WriteString(heading + "\n" + groups[heading].FlagUsages() + "\n")
	}
	return text.String()
}
