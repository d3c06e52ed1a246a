// Runs a board. Its serial line is stdin and stdout. Orders come on descriptor 3 and reports go to 4, as
// messages.go describes them. Usage: PROGRAM CLOCKS_PER_BIT QUIET_CLOCKS BOOT_CLOCKS CLOCK_FEMTOSECONDS
#include <cstdlib>
#include <cstring>
#include <memory>

#include <poll.h>
#include <unistd.h>

#include "circuit.h"
#include "verilated.h"

namespace {

constexpr int kOrders = 3, kReports = 4;
// Replies wait no longer than this many bytes' time, so the host hears them while it is sending.
constexpr int kBytesPerSlice = 16;
// Orders wait while a port has this many frames to receive.
constexpr size_t kLongestBacklog = 256;

enum Kind : uint32_t { kConfigure, kCable, kReceive, kAdvance, kSettle, kEntered, kLeft, kDone };

struct Header {
    uint32_t kind, port, length, gap, error_at, flaws;
    Femtoseconds time;
};

// The parent has gone if either of these fails.
void write_all(int to, const void* data, size_t size) {
    for (ssize_t count; size > 0; size -= count, data = static_cast<const char*>(data) + count) {
        if ((count = write(to, data, size)) <= 0) std::exit(0);
    }
}

void read_all(int from, void* data, size_t size) {
    for (ssize_t count; size > 0; size -= count, data = static_cast<char*>(data) + count) {
        if ((count = read(from, data, size)) <= 0) std::exit(0);
    }
}

class Bench {
public:
    Bench(VerilatedContext& context, int line_out, char** argv)
        : circuit(context, std::atoi(argv[1]), std::atoll(argv[4])), line_out(line_out),
          byte_clocks(Uart::kBitsPerByte * std::atoi(argv[1])), quiet_clocks(std::atol(argv[2])),
          booted(std::atoll(argv[3]) * std::atoll(argv[4])) {
        for (uint32_t port = 0; port < circuit.phys.size(); port++) {
            circuit.phys[port].entered = [this, port](Burst& burst) { report(kEntered, port, burst); };
            circuit.phys[port].left = [this, port](Burst& burst) {
                report(kLeft, port, burst);
                if (cabled && !(burst.flaws & kLinkLost)) circuit.phys[port ^ 1].receive({std::move(burst.bytes)});
            };
        }
    }

    void run() {
        for (;;) {
            const bool running = busy();
            if (awaited && !(held ? running : circuit.now < booted || !circuit.settled())) {
                awaited = false;
                report(kDone, 0, {{}, 0, 0, 0, circuit.now});
            }
            // Once the board can have nothing more to do, time stops until something comes from outside.
            pollfd inputs[] = {{takes_orders() ? kOrders : -1, POLLIN, 0}, {held ? -1 : STDIN_FILENO, POLLIN, 0}};
            poll(inputs, 2, running ? 0 : -1);
            if (inputs[0].revents) obey();
            if (inputs[1].revents) hear_host();
            if (busy() && (inputs[1].revents || !inputs[0].revents)) run_slice();
        }
    }

private:
    bool busy() const {
        if (held) return circuit.now < held_at;
        return !circuit.uart.unsent.empty() || circuit.uart.quiet <= quiet_clocks || circuit.now < booted ||
               !circuit.settled() || circuit.frameless <= quiet_clocks;
    }

    bool takes_orders() const {
        const auto full = [](const Phy& phy) { return phy.backlog() >= kLongestBacklog && (phy.carrying() || !phy.settled()); };
        return !awaited && (held || cabled || std::none_of(circuit.phys.begin(), circuit.phys.end(), full));
    }

    void hear_host() {
        uint8_t bytes[kBytesPerSlice];
        const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
        if (count <= 0) std::exit(0);
        circuit.uart.unsent.assign(bytes, bytes + count);
    }

    void run_slice() {
        Uart& uart = circuit.uart;
        // A host in mid-request gets short pauses; otherwise a slice is long enough to hide the system calls.
        const size_t bytes = !uart.unsent.empty() ? uart.unsent.size() : uart.quiet < byte_clocks ? 1 : kBytesPerSlice;
        for (size_t clocks = bytes * byte_clocks; clocks > 0 && !(held && circuit.now >= held_at); clocks--) circuit.clock();
        write_all(line_out, uart.heard.data(), uart.heard.size());
        uart.heard.clear();
    }

    void obey() {
        Header order;
        read_all(kOrders, &order, sizeof order);
        Bytes body(order.length);
        read_all(kOrders, body.data(), body.size());
        switch (order.kind) {
        case kConfigure: {
            Settings settings;
            std::memcpy(&settings, body.data(), sizeof settings);
            circuit.phys.at(order.port).configure(settings, circuit.now);
            break;
        }
        case kCable: cabled = true; break;
        case kReceive:
            circuit.phys.at(order.port).receive({std::move(body), order.gap, order.error_at});
            circuit.frameless = 0;
            break;
        case kAdvance:
        case kSettle:
            circuit.eager = held = order.kind == kAdvance;
            held_at = circuit.now + order.time;
            awaited = true;
            break;
        }
    }

    void report(Kind kind, uint32_t port, const Burst& burst) {
        const uint32_t length = kind == kLeft ? burst.bytes.size() : 0;
        const Header header{kind, port, length, burst.gap, 0, burst.flaws, burst.start};
        write_all(kReports, &header, sizeof header);
        write_all(kReports, burst.bytes.data(), length);
    }

    Circuit circuit;
    const int line_out, byte_clocks;
    const long quiet_clocks;
    const Femtoseconds booted;
    // While held, time runs only up to held_at. Nothing runs before the first order that is awaited.
    bool held = true, awaited = false, cabled = false;
    Femtoseconds held_at = 0;
};

}  // namespace

int main(int, char** argv) {
    // The model prints to stdout, so the line takes that for itself and leaves it stderr.
    const int line_out = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    VerilatedContext context;
    // As after configuration, every register starts at zero.
    context.randReset(0);
    std::make_unique<Bench>(context, line_out, argv)->run();
}
