//go:build !linux

package softswitch

import "errors"

func openTAP(string) (Link, error) {
	return nil, errors.New("TAP devices need Linux; use a pcap: or unix: link")
}
