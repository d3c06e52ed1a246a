// The far end of a board's serial line: bytes from stdin go onto rx bit by bit, and those read off
// tx go to stdout. Usage: PROGRAM CLOCKS_PER_BIT QUIET_CLOCKS BOOT_CLOCKS
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string>

#include <poll.h>
#include <unistd.h>

#include "Vdut.h"
#include "verilated.h"

namespace {

constexpr int kBitsPerByte = 10;
// Replies wait no longer than this many bytes' time, so the host hears them while it is sending.
constexpr int kBytesPerSlice = 16;

class Line {
public:
    Line(VerilatedContext& context, int clocks_per_bit, int boot_clocks) : dut(&context), clocks_per_bit(clocks_per_bit) {
        hold(true, boot_clocks);
    }

    ~Line() { dut.final(); }

    void send(uint8_t byte) {
        const unsigned bits = 0x200 | byte << 1;
        for (int n = 0; n < kBitsPerByte; n++) hold(bits >> n & 1, clocks_per_bit);
    }

    void rest() { hold(true, kBitsPerByte * clocks_per_bit); }

    std::string heard;
    // Clocks since either wire was low
    long quiet = 0;

private:
    void hold(bool level, int clocks) {
        dut.rx = level;
        while (clocks-- > 0) {
            dut.clk = 0;
            dut.eval();
            dut.clk = 1;
            dut.eval();
            quiet = level && dut.tx ? quiet + 1 : 0;
            listen();
        }
    }

    void listen() {
        if (age < 0 && dut.tx) return;
        if (++age % clocks_per_bit != clocks_per_bit / 2) return;
        if (age / clocks_per_bit < kBitsPerByte - 1) {
            shifted = shifted >> 1 | dut.tx << 7;
            return;
        }
        if (dut.tx) heard.push_back(char(shifted));
        age = -1;
    }

    Vdut dut;
    const int clocks_per_bit;
    // Clocks since the start bit began, or -1 between bytes
    int age = -1;
    uint8_t shifted = 0;
};

}  // namespace

int main(int, char** argv) {
    // The model prints to stdout, so the line takes that for itself and leaves it stderr.
    const int out = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    const long quiet_clocks = std::atol(argv[2]);
    VerilatedContext context;
    // As after configuration, every register starts at zero.
    context.randReset(0);
    const auto line = std::make_unique<Line>(context, std::atoi(argv[1]), std::atoi(argv[3]));
    // One byte tells the parent that the board has booted.
    line->heard = "!";

    for (;;) {
        if (!line->heard.empty() && write(out, line->heard.data(), line->heard.size()) < 0) return 1;
        line->heard.clear();
        // Once the bridge can have nothing more to say, time stops until the host speaks.
        pollfd input{STDIN_FILENO, POLLIN, 0};
        if (poll(&input, 1, line->quiet > quiet_clocks ? -1 : 0) <= 0) {
            line->rest();
            continue;
        }
        uint8_t bytes[kBytesPerSlice];
        const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
        if (count <= 0) return 0;
        for (ssize_t n = 0; n < count; n++) line->send(bytes[n]);
    }
}
