// Package netlab runs fsngen and other programs for end-to-end tests, in network namespaces of their own.
package netlab
