// Package study holds network-wide planning: topologies, label paths and overflow sharing.
package study
