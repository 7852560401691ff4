// A bit-level I2C master at about 80 kHz, which waits for a stretched clock.
#pragma once

#include <optional>
#include <systemc>

class pin_host : public sc_core::sc_module
{
public:
    sc_core::sc_inout_resolved scl{"scl"}, sda{"sda"};

    explicit pin_host(const sc_core::sc_module_name &name) : sc_module(name)
    {
    }

    // The command code, a repeated start, and two bytes back. Call it from one thread only.
    std::optional<uint16_t> read_word(unsigned address, uint8_t command)
    {
        std::optional<uint16_t> word;
        if (start(address << 1) && send(command) && start(address << 1 | 1)) {
            unsigned low = receive(true);
            word = static_cast<uint16_t>(low | receive(false) << 8);
        }
        stop();
        return word;
    }

private:
    static void pause(double us)
    {
        sc_core::wait(us, sc_core::SC_US);
    }

    static void set(sc_core::sc_inout_resolved &line, bool high)
    {
        line.write(high ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0);
    }

    void raise_clock(bool data)
    {
        pause(1);
        set(sda, data);
        pause(5);
        set(scl, true);
        while (scl.read() == sc_dt::SC_LOGIC_0)
            sc_core::wait(scl.value_changed_event());
        pause(6.5);
    }

    // Returns the level of SDA, which is the gauge's bit if `data` leaves the line free.
    bool clock(bool data)
    {
        raise_clock(data);
        bool level = sda.read() != sc_dt::SC_LOGIC_0;
        set(scl, false);
        return level;
    }

    bool send(unsigned byte)
    {
        for (int bit = 7; bit >= 0; bit--)
            clock(byte >> bit & 1);
        return !clock(true);
    }

    unsigned receive(bool acknowledge)
    {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; bit++)
            byte = byte << 1 | clock(true);
        clock(!acknowledge);
        return byte;
    }

    bool start(unsigned address_byte)
    {
        raise_clock(true);
        set(sda, false);
        pause(5);
        set(scl, false);
        return send(address_byte);
    }

    void stop()
    {
        raise_clock(false);
        set(sda, true);
        pause(70); // the gauges want 66 us between transactions
    }
};
