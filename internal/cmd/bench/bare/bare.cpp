// The baseline for verification speed: clocks the model with a new address each time, and does nothing else.
#include <cstdio>
#include <cstdlib>

#include "Vdut.h"

int main(int, char** argv) {
    Vdut dut;
    unsigned address = 1, sum = 0;
    dut.s_axis_ipv4_tvalid = dut.m_axis_ipv4_tready = 1;
    for (long clock = 0, clocks = std::atol(argv[1]); clock < clocks; clock++) {
        dut.rst = clock == 0;
        dut.s_axis_ipv4_tdata = address = address * 1664525 + 1013904223;
        dut.clk = 0;
        dut.eval();
        dut.clk = 1;
        dut.eval();
        sum += dut.m_axis_ipv4_tdata;
    }
    std::printf("%u\n", sum);
}
