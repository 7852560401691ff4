// Two packs in one platform: a transaction-level host reads one, and a bit-level host the other.
// With an argument, the second pack's run is recorded in that folder.
#include <cmath>
#include <cstdio>

#include "pin_host.hpp"
#include "tlm_host.hpp"

using namespace sc_core;

namespace
{

constexpr uint8_t gauge_address = 0x55;
constexpr uint8_t bq27500_voltage = 0x08, bq27425_voltage = 0x04;

const char *const main_scenario = R"(
cell: {model: lco-1100, soc: 90 %}
chip: bq27500
steps:
  - discharge: {current: 400 mA, for: 1 h}
)";

const char *const spare_scenario = R"(
cell: {model: lco-1100, soc: 60 %}
chip: bq27425-g2a
steps:
  - control: BAT_INSERT
)";

SC_MODULE(board)
{
    bqsim::gauge main_pack{"main_pack", bqsim::scenario::text(main_scenario)};
    bqsim::gauge spare_pack{"spare_pack", bqsim::scenario::text(spare_scenario)};
    tlm_host processor{"processor"};
    pin_host controller{"controller"};
    sc_signal_resolved scl{"scl"}, sda{"sda"};
    bool readings_agree = true;

    SC_CTOR(board)
    {
        processor.i2c.bind(main_pack.i2c);
        controller.scl(scl);
        controller.sda(sda);
        spare_pack.scl(scl);
        spare_pack.sda(sda);
        SC_THREAD(watch_main_pack);
        SC_THREAD(use_spare_pack);
    }

    void show(bqsim::gauge & pack, std::optional<uint16_t> read_mv)
    {
        double true_mv = pack.truth().voltage_v * 1000;
        std::printf("%4.0f s  %-10s  read %4d mV, truly %4.0f mV\n", sc_time_stamp().to_seconds(),
                    pack.basename(), read_mv.value_or(0), true_mv);
        readings_agree &= std::abs(read_mv.value_or(0) - true_mv) < 20;
    }

    void watch_main_pack()
    {
        for (;;) {
            wait(1000, SC_SEC);
            show(main_pack, processor.read_word(gauge_address, bq27500_voltage));
        }
    }

    void use_spare_pack()
    {
        spare_pack.wait_for_steps();
        spare_pack.set_current(-0.2);
        for (;;) {
            wait(1100, SC_SEC);
            show(spare_pack, controller.read_word(gauge_address, bq27425_voltage));
        }
    }
};

} // namespace

int sc_main(int argc, char *argv[])
{
    sc_set_time_resolution(1, SC_NS); // at the default 1 ps, time overflows after 213 days
    board top("board");
    if (argc > 1)
        top.spare_pack.record(argv[1]);
    sc_start(3600, SC_SEC);
    bool passed = top.main_pack.finish();
    passed &= top.spare_pack.finish();
    return passed && top.readings_agree ? 0 : 1;
}
