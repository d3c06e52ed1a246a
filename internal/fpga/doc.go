// Package fpga holds what puts a design on a chip: synthesis, board tops, the simulated board, cell models and the search for a design that fits.
package fpga
