// The two directions of a PHY's RGMII 2.0 pins. At 1000 Mb/s a byte takes one clock, low nibble on the
// rising edge. At 100 and 10 Mb/s a nibble takes a whole clock. The control pin says "valid" on the rising
// edge, and "valid" XOR "error" on the falling one.
#pragma once
#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <vector>

using Bytes = std::vector<uint8_t>;
using Femtoseconds = uint64_t;

// IEEE 802.3, clauses 3 and 4
constexpr uint8_t kPreambleByte = 0x55, kDelimiter = 0xd5;
constexpr size_t kPreambleBytes = 8, kShortestFrame = 64, kGapBytes = 12;

// The same bits as Flaw in traffic.go.
enum Flaw : uint32_t {
    kBadPreamble = 1 << 0,
    kBadCheck = 1 << 1,
    kUnpadded = 1 << 2,
    kShortGap = 1 << 3,
    kErrorSignalled = 1 << 4,
    kOddNibble = 1 << 5,
    kLinkLost = 1 << 6,
};

// All that crosses the pins while the control pin says "valid", from the preamble to the check sequence.
struct Burst {
    Bytes bytes;
    // Idle byte times before it
    uint32_t gap = kGapBytes;
    // The byte, counted from 1, with which an error is signalled, or 0
    uint32_t error_at = 0;
    uint32_t flaws = 0;
    Femtoseconds start = 0;
};

inline bool check_sequence_holds(const uint8_t* byte, const uint8_t* end) {
    constexpr uint32_t kPolynomial = 0xedb88320, kResidue = 0xdebb20e3;
    static const auto steps = [] {
        std::array<uint32_t, 256> all{};
        for (uint32_t n = 0; n < all.size(); n++) {
            all[n] = n;
            for (int bit = 0; bit < 8; bit++) all[n] = all[n] >> 1 ^ (all[n] & 1 ? kPolynomial : 0);
        }
        return all;
    }();
    uint32_t crc = ~0u;
    for (; byte < end; byte++) crc = crc >> 8 ^ steps[(crc ^ *byte) & 0xff];
    return crc == kResidue;
}

// Drives RXD and RX_CTL.
class RgmiiSource {
public:
    // Sets data and control for a rising edge. It returns true once the first in the queue has been sent whole.
    bool rise(bool gigabit, bool may_start, Femtoseconds now) {
        const int step = gigabit ? 2 : 1;
        const bool ended = sending && nibble >= 2 * queue.front().bytes.size();
        if (ended) {
            sending = false;
            idle_nibbles = 0;
        } else if (!sending && may_start && !queue.empty() && idle_nibbles >= 2 * queue.front().gap) {
            sending = true;
            nibble = 0;
            queue.front().start = now;
        }
        if (!sending) {
            idle_nibbles += step;
            data = late_data = idle_data;
            control = late_control = false;
            return ended;
        }
        const Burst& burst = queue.front();
        const uint8_t byte = burst.bytes[nibble / 2];
        data = nibble % 2 ? byte >> 4 : byte & 15;
        late_data = gigabit ? byte >> 4 : data;
        control = true;
        late_control = burst.error_at != nibble / 2 + 1;
        nibble += step;
        return false;
    }

    void fall() {
        data = late_data;
        control = late_control;
    }

    void abandon() { sending = control = late_control = false; }

    std::deque<Burst> queue;
    uint8_t data = 0, idle_data = 0;
    bool control = false;

private:
    bool sending = false, late_control = false;
    uint8_t late_data = 0;
    size_t nibble = 0;
    uint64_t idle_nibbles = 0;
};

// Reads TXD and TX_CTL, and judges what the MAC sends.
class RgmiiSink {
public:
    void rise(uint8_t data, bool control) {
        early_data = data;
        valid = control;
    }

    // Returns true when a burst has ended, which take then gives.
    bool fall(uint8_t data, bool control, bool gigabit, Femtoseconds now) {
        if (!valid) {
            idle_nibbles += gigabit ? 2 : 1;
            stray_error |= control;
            return receiving();
        }
        if (!receiving()) {
            burst.start = now;
            burst.gap = uint32_t(idle_nibbles / 2);
            if (idle_nibbles < 2 * kGapBytes) burst.flaws |= kShortGap;
            idle_nibbles = 0;
        }
        if (!control || stray_error) burst.flaws |= kErrorSignalled;
        stray_error = false;
        add(early_data);
        if (gigabit) add(data);
        return false;
    }

    bool receiving() const { return !burst.bytes.empty(); }

    Burst take() {
        Burst taken;
        std::swap(taken, burst);
        const Bytes& bytes = taken.bytes;
        const size_t preamble = std::min(bytes.size(), kPreambleBytes);
        for (size_t n = 0; n < preamble; n++) {
            if (bytes[n] != (n + 1 < kPreambleBytes ? kPreambleByte : kDelimiter)) taken.flaws |= kBadPreamble;
        }
        if (!check_sequence_holds(bytes.data() + preamble, bytes.data() + bytes.size())) taken.flaws |= kBadCheck;
        if (bytes.size() < kPreambleBytes + kShortestFrame) taken.flaws |= kUnpadded;
        if (half_byte) taken.flaws |= kOddNibble;
        half_byte = false;
        return taken;
    }

    // Forgets the time before a link came up.
    void restart() {
        idle_nibbles = 2 * kGapBytes;
        valid = stray_error = false;
    }

private:
    void add(uint8_t nibble) {
        if (half_byte) burst.bytes.back() |= nibble << 4;
        else burst.bytes.push_back(nibble);
        half_byte = !half_byte;
    }

    Burst burst;
    uint8_t early_data = 0;
    bool valid = false, half_byte = false, stray_error = false;
    uint64_t idle_nibbles = 0;
};
