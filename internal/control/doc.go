// Package control holds what drives a running switch: the OpenFlow agent and its wire format, ports and captures.
package control
