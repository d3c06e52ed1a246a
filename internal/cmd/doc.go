// Package cmd holds the programs behind make bench and make mutate.
package cmd
