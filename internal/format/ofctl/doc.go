// Package ofctl cuts up the syntax of ovs-ofctl that flows, groups and headers share: terms, lists of actions, and the
// numbers and names of ports, tables and groups. What a field or an action means is left to package table.
package ofctl
