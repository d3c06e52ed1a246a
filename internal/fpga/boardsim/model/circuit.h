// The board's circuit: the FPGA, its clock, its serial line and its PHYs, in the order of simulated time.
#pragma once
#include <vector>

#include "Vdut.h"
#include "phy.h"
#include "uart.h"

class Circuit {
public:
    Circuit(VerilatedContext& context, int clocks_per_bit, Femtoseconds period) : uart(clocks_per_bit), dut(&context), period(period) {
        dut.rx = 1;
#define ADD_PHY(port) phys.emplace_back(RgmiiPins{dut.port##_rxc, dut.port##_rx_ctl, dut.port##_rxd, dut.port##_txc, dut.port##_tx_ctl, dut.port##_txd});
#ifdef EACH_PORT
        EACH_PORT(ADD_PHY)
#endif
    }

    ~Circuit() { dut.final(); }

    // Runs up to and including the next rising edge of the core's clock.
    void clock() {
        const Femtoseconds edge = now + period;
        // Nothing uses the core's falling edge, so it shares an evaluation with a PHY's edge if there is one.
        dut.clk = 0;
        bool fallen = false;
        while (Phy* phy = first_before(edge)) {
            now = phy->next_edge;
            phy->drive(eager);
            dut.eval();
            phy->sample(now);
            fallen = true;
        }
        if (!fallen) dut.eval();
        now = edge;
        dut.clk = 1;
        dut.eval();
        dut.rx = uart.clock(dut.tx);
        manage();
        frameless++;
        for (const Phy& phy : phys) {
            if (phy.carrying()) frameless = 0;
        }
    }

    bool settled() const {
        return std::all_of(phys.begin(), phys.end(), [](const Phy& phy) { return phy.settled(); });
    }

    Uart uart;
    std::vector<Phy> phys;
    Femtoseconds now = 0;
    // Clocks since a frame was on any pins, or waiting for them
    long frameless = 0;
    // Link partners send as soon as their links are up.
    bool eager = false;

private:
    Phy* first_before(Femtoseconds limit) {
        Phy* first = nullptr;
        for (Phy& phy : phys) {
            if (phy.next_edge < limit) limit = (first = &phy)->next_edge;
        }
        return first;
    }

#ifdef EACH_PORT
    // Longer than a board waits for its PHYs to start
    static constexpr Femtoseconds kLongestSilence = 250'000'000 * kNanosecond;

    void manage() {
        if (dut.eth_reset_n != reset_n) {
            reset_n = dut.eth_reset_n;
            for (Phy& phy : phys) phy.hold_in_reset(!reset_n, now);
        }
        if (now - last_frame > kLongestSilence) {
            for (Phy& phy : phys) phy.count_poll(now);
        }
        // MDIO is read as it was before the edge, and answered after it.
        if (dut.eth_mdc && !mdc) {
            if (const MdioFrame::Step step = frame.rise(mdio)) {
                last_frame = now;
                for (Phy& phy : phys) phy.manage(step, frame, now);
            }
            dut.phy_drives = frame.driving();
            dut.phy_level = frame.level();
        }
        mdc = dut.eth_mdc;
        mdio = dut.mdio_level;
    }

    MdioFrame frame;
    Femtoseconds last_frame = 0;
    bool reset_n = true, mdc = false, mdio = true;
#else
    void manage() {}
#endif

    Vdut dut;
    const Femtoseconds period;
};
