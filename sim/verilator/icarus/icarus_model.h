// Stands in for a Verilator model, so that the same harness can clock a design that Icarus runs.
// Each eval sends the inputs to the testbench as a line of hex, and gets the outputs back in binary.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#define FOUR_STATE 1
#define VM_TRACE 0

using CData = uint8_t;

class IcarusModel {
public:
    void eval() {
        for (const Port& port : inputs) {
            for (int n = (port.width + 7) / 8 - 1; n >= 0; n--) std::fprintf(to, "%02x", bytes(port)[n]);
            std::fputc('\n', to);
        }
        std::fflush(to);
        for (Port& port : outputs) receive(port);
    }

    void final() {}

    // The first output that has an X or a Z where it must not, or null.
    const char* unknown() const {
        for (const Port& port : outputs)
            if (port.unknown && (!port.valid || *port.valid)) return port.name;
        return nullptr;
    }

    bool unknown(const void* output) const {
        for (const Port& port : outputs)
            if (port.at == output) return port.unknown;
        return false;
    }

protected:
    struct Port {
        const char* name;
        void* at;
        int width;
        // If set, the port means something only while this is high.
        const CData* valid = nullptr;
        bool unknown = false;
    };

    std::vector<Port> inputs, outputs;

private:
    static uint8_t* bytes(const Port& port) { return static_cast<uint8_t*>(port.at); }

    void receive(Port& port) {
        port.unknown = false;
        uint8_t byte = 0;
        for (int bit = port.width - 1; bit >= 0; bit--) {
            const int digit = std::getc(from);
            // The testbench has ended, and has said why.
            if (digit == EOF) std::exit(1);
            port.unknown |= digit != '0' && digit != '1';
            byte = byte << 1 | (digit == '1');
            if (bit % 8 == 0) bytes(port)[bit / 8] = byte, byte = 0;
        }
    }

    FILE *to = fdopen(3, "w"), *from = fdopen(4, "r");
};
