// Clocks a design through batches of traffic that arrive on stdin, and reports on stdout what
// crossed its ports and when. It judges only the handshakes; the host judges the answers.
// batch.go describes the byte format.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include <unistd.h>

#include "Vdut.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

#include "bus_master.h"
#include "host_link.h"
#include "streams.h"

namespace {

// No wait in a working design, under the slowest traffic, comes near this.
constexpr uint32_t kHangClocks = 100000;
// After a reset, even a batch with no beats is watched for this long.
constexpr uint32_t kClocksAfterReset = 16;

struct BatchHeader {
    uint64_t seed;
    uint32_t idle, stall, burst, quiet, most_beats;
    // Unless 0, a fence that takes longer than this shows that frames are still inside.
    uint32_t empty_fence;
};

class Bench {
public:
    // waveform is a file and the first and last clock to put in it, or null.
    Bench(bool quiet_in_reset, char** waveform) : bus(dut), quiet_in_reset(quiet_in_reset) {
#include "ports.inc"
#if VM_TRACE
        if (waveform) {
            trace_from = std::strtoull(waveform[1], nullptr, 10);
            trace_to = std::strtoull(waveform[2], nullptr, 10);
            dut.trace(&trace, 99);
            trace.open(waveform[0]);
        }
#endif
        (void)waveform;
        for (Source& source : sources) *source.valid = 0;
        // One clock of reset, from a random state, shows any register that lacks it.
        dut.rst = 1;
        settle();
        start_fault = valid_at_start();
        if (start_fault.empty()) start_fault = ready_in_reset();
        edge();
        dut.rst = 0;
    }

    // What was wrong before the first clock, which the first batch reports.
    std::string start_fault;

    ~Bench() {
#if VM_TRACE
        trace.close();
#endif
        dut.final();
    }

    bool run_batch(HostLink& host) {
        BatchHeader header;
        if (!host.try_read(&header, sizeof header)) return false;
        for (Source& source : sources) source.load(host);
        for (Sink& sink : sinks) sink.clear();
        bus.load(host);
        for (const Stream::Port& pin : pins) host.try_read(pin.at, pin.bytes);

        const uint64_t first_clock = clock;
        std::string fault = run(header);
        if (fault.empty()) fault.swap(start_fault);
        host.write_value(first_clock);
        host.write_value(uint32_t(clock - first_clock));
        host.write_list(fault);
        for (Source& source : sources) source.report(host);
        for (Sink& sink : sinks) sink.report(host);
        bus.report(host);
        host.flush();
        return true;
    }

private:
    std::string run(const BatchHeader& header) {
        Pacer pacer(header.seed, header.burst);
        uint32_t accepted = 0, last_progress = 0, last_busy = 0, quiet = header.quiet, last_fence = 0;
        bool was_reset = false;
        for (uint32_t now = 0;; now++) {
            for (Source& source : sources) source.drive(pacer, header.idle);
            for (Sink& sink : sinks) sink.drive(pacer, header.stall, bus.blocks(now));
            bus.drive(pacer, bus.probing() ? 0 : header.idle, now, accepted);
            if (bus.resets(now)) {
                const std::string fault = reset_under_traffic(now);
                if (!fault.empty()) return fault;
                was_reset = true, last_busy = last_progress = now, quiet += kClocksAfterReset;
                continue;
            }
            settle();
#if FOUR_STATE
            if (const char* port = dut.unknown()) return std::string(port) + " is X or Z on clock " + std::to_string(clock);
#endif

            bool pending = !bus.finished() && !bus.probing(), offered = false;
            for (Source& source : sources) {
                pending |= !source.finished();
                if (source.sample(now)) accepted++, last_progress = now;
            }
            for (Sink& sink : sinks) {
                offered |= *sink.valid;
                if (was_reset && *sink.valid) return sink.name + " gave a beat after reset";
                if (!sink.held_still()) return sink.name + " changed or withdrew a beat before it was taken";
                if (sink.sample(now)) last_progress = now;
                if (sink.clocks.size() > header.most_beats) return sink.name + " gave more beats than were asked for";
            }
            if (const char* fault = bus.violation()) return fault;
            if (bus.sample(now)) last_progress = now;
            edge();

            if (pending || offered) last_busy = now;
            if (bus.probing() && bus.finished()) {
                const uint32_t took = bus.end_probe();
                if (took > header.empty_fence && took != last_fence) last_busy = now;
                last_fence = took;
                if (now - last_busy >= quiet) return "";
            } else if (now - last_busy >= quiet && !pending && !offered && !bus.probing()) {
                // A switch can work on frames that it drops for any length of time, with nothing to show for it.
                if (header.empty_fence == 0 || was_reset) return "";
                bus.begin_probe();
            }
            if (now - last_progress > kHangClocks) return "nothing was accepted or answered for 100000 clocks";
        }
    }

    // The other ends share the reset: they drive this clock as usual, and nothing crosses on it.
    std::string reset_under_traffic(uint32_t now) {
        dut.rst = 1;
        settle();
        const std::string fault = ready_in_reset();
        edge();
        dut.rst = 0;
        for (Source& source : sources) source.abandon();
        for (Sink& sink : sinks) sink.abandon();
        bus.abandon(now);
        return fault;
    }

    bool low(const CData& port) const {
#if FOUR_STATE
        if (dut.unknown(&port)) return false;
#endif
        return !port;
    }

    std::string ready_in_reset() const {
        for (const Source& source : sources)
            if (quiet_in_reset && !low(*source.ready)) return source.name + "_tready is not low during reset";
        return "";
    }

    std::string valid_at_start() const {
        if (!quiet_in_reset) return "";
        for (const Sink& sink : sinks)
            if (!low(*sink.valid)) return sink.name + "_tvalid is not low before the first clock";
        if (!low(dut.s_axil_bvalid)) return "s_axil_bvalid is not low before the first clock";
        if (!low(dut.s_axil_rvalid)) return "s_axil_rvalid is not low before the first clock";
        return "";
    }

    void settle() {
        dut.clk = 0;
        dut.eval();
        dump(0);
    }

    void edge() {
        dut.clk = 1;
        dut.eval();
        dump(1);
        clock++;
    }

    void dump(int half) {
#if VM_TRACE
        if (clock >= trace_from && clock <= trace_to) trace.dump(10 * clock + 5 * half);
#endif
        (void)half;
    }

    Vdut dut;
    BusMaster<Vdut> bus;
    const bool quiet_in_reset;
    std::vector<Source> sources;
    std::vector<Sink> sinks;
    // Inputs that belong to no stream or bus, and hold still through a batch.
    std::vector<Stream::Port> pins;
    uint64_t clock = 0;
#if VM_TRACE
    VerilatedVcdC trace;
    uint64_t trace_from = 1, trace_to = 0;
#endif
};

}  // namespace

// The arguments are "true" or "false", for whether the design promises to be quiet in reset, and then any waveform's.
int main(int argc, char** argv) {
    HostLink host;
    const bool quiet_in_reset = std::strcmp(argv[1], "true") == 0;
    std::string start_fault;
#if !FOUR_STATE
    Verilated::traceEverOn(VM_TRACE);
    // A register with no initial value may start low by chance, but not in a model that starts all ones.
    Verilated::randReset(1);
    if (quiet_in_reset) start_fault = std::make_unique<Bench>(true, nullptr)->start_fault;
    Verilated::randReset(2);
    Verilated::randSeed(1);
#endif
    const auto bench = std::make_unique<Bench>(quiet_in_reset, argc > 2 ? argv + 2 : nullptr);
    if (!start_fault.empty()) bench->start_fault = start_fault;
    while (bench->run_batch(host)) {
    }
    return 0;
}
