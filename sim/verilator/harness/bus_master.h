// Runs a script of AXI4-Lite accesses, one after another, beside the streams.
#pragma once

#include "host_link.h"

template <class Dut> class BusMaster {
public:
    explicit BusMaster(Dut& dut) : dut(dut) {
        dut.s_axil_awvalid = dut.s_axil_wvalid = dut.s_axil_arvalid = 0;
    }

    void load(HostLink& host) {
        host.read_list(script);
        results.clear();
        started = false;
    }

    void report(HostLink& host) const { host.write_list(results); }

    bool finished() const { return results.size() == script.size(); }

    void drive(Pacer& pacer, uint32_t idle, uint32_t now, uint32_t accepted) {
        while (!finished() && script[results.size()].kind == kAwait && accepted >= script[results.size()].data)
            results.push_back({0, 0, now, now});
        if (!finished() && !started && script[results.size()].kind != kAwait) {
            op = script[results.size()];
            started = true;
            start_clock = now;
            address = data = kDue;
            if (op.kind == kRead) data = kTaken;
        }
        if (started && address == kDue && !pacer.chance(idle)) address = kOffered;
        if (started && data == kDue && !pacer.chance(idle)) data = kOffered;

        // A channel that is not valid carries junk.
        const bool reading = op.kind == kRead;
        dut.s_axil_awvalid = address == kOffered && !reading;
        dut.s_axil_arvalid = address == kOffered && reading;
        dut.s_axil_wvalid = data == kOffered;
        dut.s_axil_awaddr = dut.s_axil_awvalid ? op.address : 0;
        dut.s_axil_araddr = dut.s_axil_arvalid ? op.address : 0;
        dut.s_axil_wdata = dut.s_axil_wvalid ? op.data : ~op.data;
        dut.s_axil_wstrb = dut.s_axil_wvalid ? op.strobes : 0;
        dut.s_axil_bready = dut.s_axil_rready = !pacer.chance(idle);
    }

    const char* violation() const {
        const bool asked = started && address == kTaken && data == kTaken;
        if (dut.s_axil_bvalid && !(asked && op.kind == kWrite)) return "s_axil answered a write that it had not taken";
        if (dut.s_axil_rvalid && !(asked && op.kind == kRead)) return "s_axil answered a read that it had not taken";
        if (answering && !dut.s_axil_bvalid && !dut.s_axil_rvalid) return "s_axil withdrew a response before it was taken";
        return nullptr;
    }

    bool sample(uint32_t now) {
        if ((dut.s_axil_awvalid && dut.s_axil_awready) || (dut.s_axil_arvalid && dut.s_axil_arready)) address = kTaken;
        if (dut.s_axil_wvalid && dut.s_axil_wready) data = kTaken;
        answering = dut.s_axil_bvalid || dut.s_axil_rvalid;
        if (!answering || !dut.s_axil_bready) return false;
        if (op.kind == kRead)
            results.push_back({dut.s_axil_rdata, dut.s_axil_rresp, start_clock, now});
        else
            results.push_back({0, dut.s_axil_bresp, start_clock, now});
        started = answering = false;
        return true;
    }

private:
    enum Kind : uint32_t { kWrite, kRead, kAwait };
    enum Channel { kDue, kOffered, kTaken };
    struct Op {
        Kind kind;
        uint32_t address, data, strobes;
    };
    struct Result {
        uint32_t data, response, start_clock, end_clock;
    };

    Dut& dut;
    std::vector<Op> script;
    std::vector<Result> results;
    Op op{};
    Channel address = kTaken, data = kTaken;
    bool started = false, answering = false;
    uint32_t start_clock = 0;
};
