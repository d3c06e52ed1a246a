// Package sys holds what the rest needs of the system: outside tools, caches, signals, whole-file writes, progress, quoting and config files.
package sys
