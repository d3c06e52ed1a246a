// A PHY's management interface, from IEEE 802.3 clauses 22, 28 and 40.
#pragma once
#include <cstdint>

// What a link runs at. The speed is 0 if there is no link.
struct Mode {
    uint32_t mbps = 0;
    bool full_duplex = false;
    bool operator==(const Mode& other) const { return mbps == other.mbps && full_duplex == other.full_duplex; }
};

class Registers {
public:
    static constexpr int kControl = 0, kStatus = 1, kIdHigh = 2, kIdLow = 3, kAdvertised = 4, kPartner = 5,
                         kExpansion = 6, kGigabitControl = 9, kGigabitStatus = 10, kExtendedStatus = 15;

    uint16_t read(int number) {
        constexpr uint16_t kAbilities = 0x7909, kLinkUp = 1 << 2, kNegotiated = 1 << 5;
        constexpr uint16_t kAcknowledged = 0x4001, kReceiversOk = 0x3000, kGigabitAbilities = 0x3000;
        const bool up = link.mbps != 0;
        switch (number) {
        case kControl: return control;
        case kStatus: {
            // The link bit latches low: it shows a failure once, however short that was.
            const bool stayed_up = up && !failed;
            failed = false;
            return kAbilities | (stayed_up ? kLinkUp : 0) | (up ? kNegotiated : 0);
        }
        case kIdHigh: return id >> 16;
        case kIdLow: return id & 0xffff;
        case kAdvertised: return advertised;
        case kPartner: return up ? kAcknowledged | offered() : 0;
        case kExpansion: return up;
        case kGigabitControl: return gigabit_advertised;
        case kGigabitStatus: return up && partner.mbps == 1000 ? kReceiversOk | gigabit_offered() << 2 : 0;
        case kExtendedStatus: return kGigabitAbilities;
        default: return 0;
        }
    }

    // Returns true if the write makes the link start again.
    bool write(int number, uint16_t value) {
        if (number == kAdvertised) advertised = value;
        if (number == kGigabitControl) gigabit_advertised = value;
        if (number != kControl) return false;
        const uint16_t before = control;
        control = value & ~kRestart;
        if (value & kReset) reset();
        return value & (kReset | kRestart) || control != before;
    }

    void reset() {
        control = kDefaultControl;
        advertised = kDefaultAdvertised;
        gigabit_advertised = kGigabitFull | kGigabitHalf;
    }

    // The best mode that both ends offer. The partner never links without negotiation.
    Mode negotiate() const {
        if (control & (kPowerDown | kIsolate) || !(control & kNegotiate)) return {};
        const uint16_t gigabit = gigabit_advertised & gigabit_offered(), slower = advertised & offered();
        if (gigabit) return {1000, bool(gigabit & kGigabitFull)};
        if (slower & (k100Full | k100Half)) return {100, bool(slower & k100Full)};
        if (slower & (k10Full | k10Half)) return {10, bool(slower & k10Full)};
        return {};
    }

    uint32_t id = 0;
    // The partner offers this mode and all below it.
    Mode partner, link;
    bool failed = false;

private:
    static constexpr uint16_t kReset = 1 << 15, kNegotiate = 1 << 12, kPowerDown = 1 << 11, kIsolate = 1 << 10, kRestart = 1 << 9;
    static constexpr uint16_t k10Half = 1 << 5, k10Full = 1 << 6, k100Half = 1 << 7, k100Full = 1 << 8;
    static constexpr uint16_t kGigabitHalf = 1 << 8, kGigabitFull = 1 << 9;
    static constexpr uint16_t kDefaultControl = 0x1140, kDefaultAdvertised = 0x01e1;

    uint16_t offered() const {
        const uint16_t halves = (partner.mbps >= 10 ? k10Half : 0) | (partner.mbps >= 100 ? k100Half : 0);
        return partner.full_duplex ? halves | halves << 1 : halves;
    }

    uint16_t gigabit_offered() const { return partner.mbps < 1000 ? 0 : kGigabitHalf | (partner.full_duplex ? kGigabitFull : 0); }

    uint16_t control = kDefaultControl, advertised = kDefaultAdvertised, gigabit_advertised = kGigabitFull | kGigabitHalf;
};

// Follows the frames on MDIO: 32 ones, start (01), operation, PHY address, register, turnaround and 16 bits of data.
class MdioFrame {
public:
    enum Step { kNothing, kRead, kWritten };

    // Takes the level at a rising edge of MDC. After kRead, the PHY that is addressed may call answer.
    Step rise(bool level) {
        if (bits == 0) {
            const bool starts = !level && ones >= kPreambleBits;
            ones = level ? ones + 1 : 0;
            if (!starts) return kNothing;
        }
        shifted = shifted << 1 | level;
        if (++bits == kHeaderBits) {
            header = shifted & ((1 << kHeaderBits) - 1);
            if (opening() == kOpensRead) return kRead;
        }
        if (bits < kFrameBits) return kNothing;
        bits = 0;
        answering = false;
        return opening() == kOpensWrite && (shifted >> 16 & 3) == kTurnaround ? kWritten : kNothing;
    }

    void answer(uint16_t value) {
        answering = true;
        reply = value;
    }

    // A PHY leaves the first bit of the turnaround undriven, and drives the second low.
    bool driving() const { return answering && bits > kHeaderBits; }
    bool level() const { return driving() && reply >> (kFrameBits - 1 - bits) & 1; }

    uint32_t address() const { return header >> 5 & 31; }
    int number() const { return header & 31; }
    uint16_t value() const { return shifted & 0xffff; }

private:
    static constexpr int kPreambleBits = 32, kHeaderBits = 14, kFrameBits = 32;
    static constexpr uint32_t kOpensRead = 0b0110, kOpensWrite = 0b0101, kTurnaround = 0b10;

    uint32_t opening() const { return header >> 10; }

    long ones = 0;
    int bits = 0;
    uint32_t shifted = 0, header = 0, reply = 0;
    bool answering = false;
};
