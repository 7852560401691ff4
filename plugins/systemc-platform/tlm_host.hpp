// A host whose I2C controller is modelled by transactions.
#pragma once

#include <bqsim/systemc.hpp>
#include <optional>
#include <tlm_utils/simple_initiator_socket.h>

struct tlm_host : sc_core::sc_module {
    tlm_utils::simple_initiator_socket<tlm_host> i2c{"i2c"};

    explicit tlm_host(const sc_core::sc_module_name &name) : sc_module(name)
    {
    }

    // The command code, a repeated start, and two bytes back. Call it from a thread.
    std::optional<uint16_t> read_word(uint8_t address, uint8_t command)
    {
        uint8_t bytes[2] = {};
        auto *extension = new bqsim::i2c_extension;
        extension->before = {{address, false, 1, &command}};

        tlm::tlm_generic_payload payload;
        payload.set_read();
        payload.set_address(address);
        payload.set_data_ptr(bytes);
        payload.set_data_length(sizeof bytes);
        payload.set_extension(extension); // which the payload frees
        sc_core::sc_time delay;
        i2c->b_transport(payload, delay);
        if (payload.is_response_error())
            return std::nullopt;
        return static_cast<uint16_t>(bytes[0] | bytes[1] << 8);
    }
};
