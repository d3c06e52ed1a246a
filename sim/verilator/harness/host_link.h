// The byte stream to and from the host. Values are little-endian; a list is its length, then its items.
#pragma once

class HostLink {
public:
    // The model prints to stdout, so the link takes that for itself and leaves it stderr.
    HostLink() : out(fdopen(dup(STDOUT_FILENO), "wb")) { dup2(STDERR_FILENO, STDOUT_FILENO); }

    bool try_read(void* to, size_t bytes) { return bytes == 0 || std::fread(to, bytes, 1, stdin) == 1; }

    template <class T> void read_list(std::vector<T>& list) {
        uint32_t count;
        if (!try_read(&count, sizeof count)) std::exit(1);
        list.resize(count);
        if (!try_read(list.data(), count * sizeof(T))) std::exit(1);
    }

    template <class T> void write_value(T value) { std::fwrite(&value, sizeof value, 1, out); }

    template <class List> void write_list(const List& list) {
        write_value(uint32_t(list.size()));
        if (!list.empty()) std::fwrite(list.data(), sizeof list[0], list.size(), out);
    }

    void flush() { std::fflush(out); }

private:
    FILE* out;
};

// Seeded chance, for idle clocks and back-pressure.
class Pacer {
public:
    Pacer(uint64_t seed, uint32_t burst) : state(seed | 1), burst(burst) {}

    uint32_t next() {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        return uint32_t(state >> 32);
    }

    // True with a chance of share / 65536.
    bool chance(uint32_t share) { return share != 0 && (next() & 0xffff) < share; }

    // A pause that is decided afresh after 1 to burst clocks.
    struct Pause {
        uint32_t left = 0;
        bool on = false;
    };

    bool paused(Pause& pause, uint32_t share) {
        if (share == 0) return false;
        if (pause.left == 0) pause = {burst > 1 ? 1 + next() % burst : 1, chance(share)};
        pause.left--;
        return pause.on;
    }

private:
    uint64_t state;
    uint32_t burst;
};
