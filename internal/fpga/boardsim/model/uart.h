// The far end of a board's serial line, a clock at a time.
#pragma once
#include <cstdint>
#include <deque>
#include <string>

class Uart {
public:
    static constexpr int kBitsPerByte = 10;

    explicit Uart(int clocks_per_bit) : clocks_per_bit(clocks_per_bit) {}

    // Takes the level of the board's tx after a clock, and returns that of its rx for the next.
    bool clock(bool tx) {
        listen(tx);
        const bool rx = speak();
        quiet = rx && tx ? quiet + 1 : 0;
        return rx;
    }

    std::deque<uint8_t> unsent;
    std::string heard;
    // Clocks since either wire was low
    long quiet = 0;

private:
    bool speak() {
        if (unsent.empty()) return true;
        const bool level = (0x200 | unsent.front() << 1) >> spoken / clocks_per_bit & 1;
        if (++spoken == kBitsPerByte * clocks_per_bit) {
            spoken = 0;
            unsent.pop_front();
        }
        return level;
    }

    void listen(bool tx) {
        if (age < 0 && tx) return;
        if (++age % clocks_per_bit != clocks_per_bit / 2) return;
        if (age / clocks_per_bit < kBitsPerByte - 1) {
            shifted = shifted >> 1 | tx << 7;
            return;
        }
        if (tx) heard.push_back(char(shifted));
        age = -1;
    }

    const int clocks_per_bit;
    // Clocks spent on the first unsent byte
    int spoken = 0;
    // Clocks since the start bit began, or -1 between bytes
    int age = -1;
    uint8_t shifted = 0;
};
