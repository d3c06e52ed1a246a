package main

import (
	"context"

	"github.com/spf13/cobra"

	"fsngen/device/serial"
	"fsngen/hdlgen"
)

// deviceFlags is the flags that name a board's serial port.
type deviceFlags struct {
	path string
	baud int
}

func addDeviceFlags(cmd *cobra.Command) *deviceFlags {
	f := &deviceFlags{}
	cmd.Flags().StringVar(&f.path, "device", "", "serial `PORT` of a board that runs the design, such as /dev/ttyUSB0")
	cmd.Flags().IntVar(&f.baud, "baud", 0, "rate of the serial line, if the bitstream was built with --baud")
	return f
}

func (f *deviceFlags) open(ctx context.Context, design *hdlgen.Design) (*serial.Port, error) {
	return serial.Open(ctx, f.path, f.baud, design)
}
