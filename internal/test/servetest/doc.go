// Package servetest tests fsngen serve from outside, with real controllers, clients and network stacks.
package servetest
