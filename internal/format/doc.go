// Package format holds what the readers of users' files share: decompression, decoding, lines and cells, limits,
// warnings and errors.
//
// The readers are in its folders, one for each kind of file: routes, flows, groups and labels. They give plain
// records, which package table turns into its public types. Nothing here may import table.
package format
