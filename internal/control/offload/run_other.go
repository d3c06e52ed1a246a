//go:build !linux

package offload

import (
	"context"
	"errors"
)

// Run needs Linux.
func Run(context.Context, Config) (*Status, error) {
	return nil, errors.New("fsngen offload follows the Linux kernel, and this is not Linux")
}
