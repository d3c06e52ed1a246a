// A gigabit PHY and its link partner. Negotiation takes seconds in life; here it takes until the board has
// polled the PHY a few times, so the board sees the same order of events.
#pragma once
#include <cmath>
#include <functional>
#include <limits>

#include "mdio.h"
#include "rgmii.h"

constexpr Femtoseconds kNever = std::numeric_limits<Femtoseconds>::max();
constexpr Femtoseconds kNanosecond = 1'000'000;

// The same bits as Fault in phy.go.
enum Fault : uint32_t {
    kNoMdio = 1 << 0,
    kNoClock = 1 << 1,
    kHalfDuplex = 1 << 2,
    kReceivesNothing = 1 << 3,
    kGarblesReceived = 1 << 4,
    kSendsNothing = 1 << 5,
    kGarblesSent = 1 << 6,
    kClockRunsWhenDown = 1 << 7,
};

// The same words as PHY.settings in phy.go.
struct Settings {
    uint32_t mbps, address, id, faults;
    int32_t parts_per_billion;
};

struct RgmiiPins {
    uint8_t &rxc, &rx_ctl, &rxd;
    const uint8_t &txc, &tx_ctl, &txd;
};

class Phy {
public:
    explicit Phy(RgmiiPins pins) : pins(pins) {}

    // Told of each burst that has gone into the board or been lost on the way, and of each that has left it
    std::function<void(Burst&)> entered, left;
    Femtoseconds next_edge = kNever;

    void configure(const Settings& next, Femtoseconds now) {
        const Mode partner{next.mbps, !(next.faults & kHalfDuplex)};
        settings = next;
        registers.id = next.id;
        if (!(partner == registers.partner)) {
            registers.partner = partner;
            drop_link(now);
        }
        set_clock(now);
    }

    void hold_in_reset(bool held, Femtoseconds now) {
        in_reset = held;
        registers.reset();
        drop_link(now);
    }

    // Queues a burst from the link partner.
    void receive(Burst burst) {
        if (!registers.partner.mbps || settings.faults & (kReceivesNothing | kNoClock)) return lose(burst);
        if (settings.faults & kGarblesReceived) garble(burst);
        source.queue.push_back(std::move(burst));
    }

    size_t backlog() const { return source.queue.size(); }
    bool carrying() const { return (link_up() && !source.queue.empty()) || sink.receiving(); }
    // Whether the board has had time to learn the state that the link will stay in
    bool settled() const { return polls >= kPollsToNotice && warm_up == 0; }

    // Sets the pins for the edge of RXC that is due. An eager partner sends before the board knows of the link.
    void drive(bool eager) {
        const Femtoseconds now = next_edge;
        next_edge += half_period;
        pins.rxc = !pins.rxc;
        if (!pins.rxc) {
            source.fall();
        } else if (warm_up > 0) {
            if (--warm_up == 0) raise_link();
        } else if (source.rise(gigabit(), link_up() && (eager || settled()), now)) {
            entered(source.queue.front());
            source.queue.pop_front();
        }
        pins.rxd = source.data;
        pins.rx_ctl = source.control;
    }

    // Reads the pins once they have settled after an edge of TXC, as a PHY that delays that clock does.
    void sample(Femtoseconds now) {
        if (pins.txc == txc) return;
        txc = pins.txc;
        if (!link_up()) return;
        if (txc) return sink.rise(pins.txd, pins.tx_ctl);
        if (!sink.fall(pins.txd, pins.tx_ctl, gigabit(), now)) return;
        Burst burst = sink.take();
        if (settings.faults & kGarblesSent) garble(burst);
        if (!(settings.faults & kSendsNothing)) left(burst);
    }

    void manage(MdioFrame::Step step, MdioFrame& frame, Femtoseconds now) {
        if (in_reset) return;
        const bool addressed = frame.address() == settings.address && !(settings.faults & kNoMdio);
        if (addressed && step == MdioFrame::kRead) frame.answer(registers.read(frame.number()));
        if (addressed && step == MdioFrame::kWritten && registers.write(frame.number(), frame.value())) drop_link(now);
        if ((addressed && frame.number() == Registers::kStatus) || ++frames_unpolled > kFramesOfNeglect) count_poll(now);
    }

    // Moves negotiation on. A board that never polls has time counted for it.
    void count_poll(Femtoseconds now) {
        frames_unpolled = 0;
        if (polls < kPollsToNotice) polls++;
        if (polls < kPollsToNotice || in_reset || coming.mbps) return;
        coming = registers.negotiate();
        if (!coming.mbps) return;
        warm_up = kWarmUpClocks;
        set_clock(now);
        if (next_edge == kNever) raise_link();
    }

private:
    // A board reads the status once or twice a round, and may have begun a round when the link changes.
    static constexpr int kPollsToNotice = 4;
    // More than a scan of every address takes
    static constexpr int kFramesOfNeglect = 80;
    // RXC runs this long before the link is up, in which a MAC may end the frame that the last link left it with.
    static constexpr int kWarmUpClocks = 256;

    bool link_up() const { return registers.link.mbps != 0; }
    bool gigabit() const { return coming.mbps == 1000; }

    void raise_link() {
        registers.link = coming;
        polls = warm_up = 0;
        sink.restart();
        // In-band status is optional, so a MAC must bear it and cannot rely on it: this says "half duplex, 10 Mb/s".
        source.idle_data = 1;
    }

    void drop_link(Femtoseconds now) {
        registers.failed |= link_up();
        if (link_up() || !registers.partner.mbps) {
            for (Burst& burst : source.queue) lose(burst);
            source.queue.clear();
        }
        source.abandon();
        if (sink.receiving()) {
            Burst burst = sink.take();
            burst.flaws = kLinkLost;
            left(burst);
        }
        registers.link = coming = {};
        polls = warm_up = source.idle_data = 0;
        set_clock(now);
    }

    // A clock that stops stays at whatever level it had, as do the pins beside it.
    void set_clock(Femtoseconds now) {
        const uint32_t mbps = coming.mbps ? coming.mbps : settings.faults & kClockRunsWhenDown ? 10 : 0;
        if (!mbps || settings.faults & kNoClock) {
            next_edge = kNever;
            warm_up = 0;
            return;
        }
        const double bits_per_clock = mbps == 1000 ? 8 : 4, period = bits_per_clock * 1000 / mbps * kNanosecond;
        half_period = std::llround(period / 2 / (1 + settings.parts_per_billion * 1e-9));
        next_edge = std::min(next_edge, now + half_period);
    }

    void lose(Burst& burst) {
        burst.flaws = kLinkLost;
        entered(burst);
    }

    static void garble(Burst& burst) {
        burst.bytes.back() ^= 1;
        burst.flaws |= kBadCheck;
    }

    RgmiiPins pins;
    Settings settings{};
    Registers registers;
    RgmiiSource source;
    RgmiiSink sink;
    // The mode that has been negotiated, which the link takes once RXC has warmed up
    Mode coming;
    Femtoseconds half_period = 0;
    int polls = 0, frames_unpolled = 0, warm_up = 0;
    bool in_reset = false;
    uint8_t txc = 0;
};
