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
        started = reset_due = probe = false;
        blocked_until = 0;
    }

    void report(HostLink& host) const { host.write_list(results); }

    bool finished() const { return script_done() && !reset_due; }

    // A probe is a fence after the script, of which the host hears nothing. end_probe gives the clocks that it took.
    void begin_probe() { script.push_back({kWrite, kFenceAddress, 0, 0xf}), probe = true; }
    bool probing() const { return probe; }
    uint32_t end_probe() {
        const uint32_t took = results.back().end_clock - results.back().start_clock;
        script.pop_back(), results.pop_back(), probe = false;
        return took;
    }

    // The script has asked for reset on this clock.
    bool resets(uint32_t now) const { return reset_due && now == reset_clock; }

    // The script has asked that no output be ready on this clock.
    bool blocks(uint32_t now) const { return now < blocked_until; }

    // Reset ends the access that is under way, and the rest of the script.
    void abandon(uint32_t now) {
        results.resize(script.size(), {0, 0, now, now});
        address = data = kTaken;
        started = answering = reset_due = false;
    }

    void drive(Pacer& pacer, uint32_t idle, uint32_t now, uint32_t accepted) {
        for (; !script_done(); results.push_back({0, 0, now, now})) {
            const Op& next = script[results.size()];
            if (next.kind == kReset) reset_due = true, reset_clock = now + next.data;
            else if (next.kind == kBlock) blocked_until = now + next.data;
            else if (next.kind == kSleep && now >= (results.empty() ? 0 : results.back().end_clock) + next.data) continue;
            else if (next.kind != kAwait || accepted < next.data) break;
        }
        if (!script_done() && !started && script[results.size()].kind <= kRead) {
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
        const uint32_t junk = script.empty() ? 0 : script[now * 2654435761u % script.size()].address;
        dut.s_axil_awaddr = dut.s_axil_awvalid ? op.address : junk;
        dut.s_axil_araddr = dut.s_axil_arvalid ? op.address : junk;
        dut.s_axil_wdata = dut.s_axil_wvalid ? op.data : ~op.data;
        dut.s_axil_wstrb = dut.s_axil_wvalid ? op.strobes : ~op.strobes & 0xf;
        dut.s_axil_bready = !pacer.chance(idle);
        dut.s_axil_rready = !pacer.chance(idle);
    }

    const char* violation() const {
        const bool asked = started && address == kTaken && data == kTaken;
        if (dut.s_axil_bvalid && !(asked && op.kind == kWrite)) return "s_axil answered a write that it had not taken";
        if (dut.s_axil_rvalid && !(asked && op.kind == kRead)) return "s_axil answered a read that it had not taken";
        if (answering && !dut.s_axil_bvalid && !dut.s_axil_rvalid) return "s_axil withdrew a response before it was taken";
        if (answering && response() != offered) return "s_axil changed a response before it was taken";
        return nullptr;
    }

    bool sample(uint32_t now) {
        if ((dut.s_axil_awvalid && dut.s_axil_awready) || (dut.s_axil_arvalid && dut.s_axil_arready)) address = kTaken;
        if (dut.s_axil_wvalid && dut.s_axil_wready) data = kTaken;
        answering = dut.s_axil_bvalid || dut.s_axil_rvalid;
        offered = response();
        if (!answering || !(op.kind == kRead ? dut.s_axil_rready : dut.s_axil_bready)) return false;
        if (op.kind == kRead)
            results.push_back({dut.s_axil_rdata, dut.s_axil_rresp, start_clock, now});
        else
            results.push_back({0, dut.s_axil_bresp, start_clock, now});
        started = answering = false;
        return true;
    }

private:
    enum Kind : uint32_t { kWrite, kRead, kAwait, kReset, kSleep, kBlock };
    static constexpr uint32_t kFenceAddress = 8;
    enum Channel { kDue, kOffered, kTaken };
    struct Op {
        Kind kind;
        uint32_t address, data, strobes;
    };
    struct Result {
        uint32_t data, response, start_clock, end_clock;
    };

    bool script_done() const { return results.size() == script.size(); }

    uint64_t response() const { return op.kind == kRead ? uint64_t(dut.s_axil_rdata) << 2 | dut.s_axil_rresp : dut.s_axil_bresp; }

    Dut& dut;
    std::vector<Op> script;
    std::vector<Result> results;
    Op op{};
    Channel address = kTaken, data = kTaken;
    bool started = false, answering = false, reset_due = false, probe = false;
    uint32_t start_clock = 0, reset_clock = 0, blocked_until = 0;
    // The response as it stood on the last clock.
    uint64_t offered = 0;
};
