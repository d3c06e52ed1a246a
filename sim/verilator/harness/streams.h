// The two ends of an AXI4-Stream. A beat is the bytes of each port but tvalid and tready, in order.
#pragma once

#include "host_link.h"

struct Stream {
    struct Port {
        void* at;
        size_t bytes;
    };

    Stream(const char* name, CData* valid, CData* ready, std::vector<Port> ports)
        : name(name), valid(valid), ready(ready), ports(std::move(ports)) {
        for (const Port& port : this->ports) beat_bytes += port.bytes;
    }

    std::string name;
    CData *valid, *ready;
    std::vector<Port> ports;
    size_t beat_bytes = 0;
    std::vector<uint8_t> beats;
    // The clock, within the batch, on which each beat crossed.
    std::vector<uint32_t> clocks;
    Pacer::Pause pause;
    // A beat was offered on the last clock and not taken.
    bool waiting = false;
};

struct Source : Stream {
    using Stream::Stream;

    void load(HostLink& host) {
        host.read_list(beats);
        count = beats.size() / beat_bytes;
        clocks.clear();
    }

    bool finished() const { return clocks.size() == count; }

    void drive(Pacer& pacer, uint32_t idle) {
        if (waiting) return;
        *valid = !finished() && !pacer.paused(pause, idle);
        if (count == 0) return;
        // An idle clock carries some other beat, which the design must ignore.
        const uint8_t* beat = &beats[(*valid ? clocks.size() : pacer.next() % count) * beat_bytes];
        for (const Port& port : ports) {
            std::memcpy(port.at, beat, port.bytes);
            beat += port.bytes;
        }
    }

    bool sample(uint32_t now) {
        waiting = *valid && !*ready;
        if (!*valid || waiting) return false;
        clocks.push_back(now);
        return true;
    }

    // After a reset, the beats that are left are never sent.
    void abandon() {
        count = clocks.size();
        waiting = false;
    }

    void report(HostLink& host) const { host.write_list(clocks); }

    size_t count = 0;
};

struct Sink : Stream {
    using Stream::Stream;

    void clear() {
        beats.clear();
        clocks.clear();
        waiting = false;
    }

    void abandon() {
        beats.resize(clocks.size() * beat_bytes);
        waiting = false;
    }

    // AXI lets a receiver wait for tvalid, so a stalling one does.
    void drive(Pacer& pacer, uint32_t stall, bool blocked) {
        *ready = !pacer.paused(pause, stall) && (*valid || !pacer.chance(stall)) && !blocked;
    }

    bool held_still() const {
        if (!waiting) return true;
        const uint8_t* beat = &beats[beats.size() - beat_bytes];
        for (const Port& port : ports) {
            if (std::memcmp(port.at, beat, port.bytes) != 0) return false;
            beat += port.bytes;
        }
        return *valid;
    }

    bool sample(uint32_t now) {
        if (!*valid) return false;
        if (!waiting)
            for (const Port& port : ports) beats.insert(beats.end(), (uint8_t*)port.at, (uint8_t*)port.at + port.bytes);
        waiting = !*ready;
        if (!waiting) clocks.push_back(now);
        return !waiting;
    }

    void report(HostLink& host) const {
        host.write_list(clocks);
        host.write_list(beats);
    }
};
