/* Each core's Wire. The expected results are read from the Wire.cpp of that core. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/plugins/arduino/sketches.h"

TEST_ON(wire_has_the_cores_results_buffer_and_time_out, "esp32", "esp8266", "samd", "rp2040")
{
    static const char *const cores[][9] = {
        {"esp32", "clock 100000", "absent 2", "refused 2", "held 0", "written 128",
         "stretched 5 in 50 ms", "stuck 5 in 50 ms"},
        {"esp8266", "clock 50000", "absent 2", "refused 3", "held 2", "written 128",
         "stretched 0 in 100 ms", "stuck 4 in 00 ms"},
        {"samd", "clock 100000", "absent 2", "refused 3", "held 2", "written 256",
         "stretched 0 in 100 ms", "stuck 2 in 00 ms"},
        {"rp2040", "clock 50000", "absent 4", "refused 4", "held 4", "written 256",
         "stretched 0 in 100 ms", "stuck 5 in 1000 ms"},
    };
    const char *const *core = cores[0];
    for (size_t i = 0; i < COUNT_OF(cores); i++)
        core = strcmp(cores[i][0], *state) == 0 ? cores[i] : core;
    build(text_of(HERE "cores.ino --board %s", core[0]));
    const char *out = play("wait: 2.9 s, fault: {kind: stretch, time: 100 ms, count: 1}, "
                           "wait: 2 s, fault: {kind: stuck-low}, wait: 2 s");
    for (size_t i = 1; core[i]; i++)
        assert_contains(out, core[i]);
}

TEST(the_scenarios_gap_replaces_the_cores)
{
    put_file("hasty.ino", "#include <Wire.h>\nvoid loop() {}\nvoid setup() { Wire.begin(5, 6);\n"
                          "Wire.requestFrom(0x55, 2); Wire.requestFrom(0x55, 2); }\n");
    assert_contains(build("hasty.ino"), "for an ESP32");
    assert_contains(play("wait: 2 s"), "i2c.bus-free");
    assert_int_equal(shell("bqsim run --strict run.yaml --set bus.gap=70us").status, 0);
}

TEST_MAIN()
