// Package released tests that design folders from earlier releases, and programs written against them, still work.
//
// Each archive in testdata is a folder as a release wrote it, with the command in its datasheet.
// history-state.zip holds what the same release's driver saved in those folders, with the tables that it loaded.
// first-bridge.zip is a folder of commit b3ab034 and, in board, the Verilog of its board top, whose bridge has no bursts.
// They are never written again: a new format adds archives of its own.
package released
