//go:build !unix

package serial

// lockLine does nothing, as Windows lets only one program open a port.
func lockLine(string) (unlock func(), err error) { return func() {}, nil }
