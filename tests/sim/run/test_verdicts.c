/* What a run did not do, or did for its host, is in its verdict or its advice. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/sim/cli/expect.h"

#define GAUGE "cell: {model: supply, voltage: 3.8 V}\nchip: bq27542-g1\n"

static const char *run(int status, const char *scenario, const char *options)
{
    scratch_file("s.yaml", scenario);
    return expect_status(status, text_of("bqsim run s.yaml %s", options)).out;
}

/* The body of a plugin's main, which can use `in`, and VOLTAGE() to read that. */
static void make_host(const char *body)
{
    scratch_file("host.c", text_of("#include <bqsim/host.h>\n"
                                   "#define VOLTAGE() host_i2c(0x55, (uint8_t[]){8}, 1, in, 2)\n"
                                   "int bqsim_host_main(int argc, char **argv)\n"
                                   "{ uint8_t in[2]; %s; return 0; }\n",
                                   body));
    expect_status(0, "cc -shared -fPIC -I '" SOURCE_DIR "/sim/include' host.c -o host.so");
}

TEST(an_expectation_that_never_ran_fails_and_is_in_every_output)
{
    const char *scenario = GAUGE "duration: 5 s\nsteps:\n- expect: 1 < 2\n- wait: 6 s\n"
                                 "- expect: 2 < 3\n";
    const char *out = run(1, scenario, "--junit j.xml");
    assert_contains(out, "s.yaml:7: 2 < 3: not reached; the run ended at 5 s");
    assert_contains(out, "FAILED: 1 expectation was not reached");
    const char *xml = file_text(scratch_path("j.xml"));
    assert_contains(xml, "tests=\"3\" failures=\"1\"");
    assert_contains(xml, "2 &lt; 3\" file=\"s.yaml\" line=\"7\" time=\"0.000\">\n      <failure");
    assert_contains(run(1, scenario, "--json"),
                    "\"expectations_not_reached\": [{\"line\": 7, \"text\": \"2 < 3\"}]");
    assert_contains(run(0, scenario, "--json --set duration=6s"),
                    "\"expectations_not_reached\": []");
    expect_status(1, "bqsim sweep s.yaml --vary duration=5s,6s -o swept");
    assert_contains(file_text(scratch_path("swept/results.csv")), "2 < 3: not reached");
}

TEST(an_expectation_in_a_loop_is_reached_once_it_has_run)
{
    const char *scenario = GAUGE "steps:\n"
                                 "- repeat:\n"
                                 "    times: 3\n"
                                 "    steps:\n"
                                 "    - repeat: {times: 2, steps: [wait: 2 s, expect: 1 < 2]}\n"
                                 "    - wait: 2 s\n"
                                 "    - expect: 2 < 3\n";
    assert_contains(run(1, scenario, "--set duration=1s"), "2 expectations were not reached");
    assert_contains(run(1, scenario, "--set duration=3s"), "1 expectation was not reached");
    assert_contains(run(1, scenario, "--set duration=5s"), "2 < 3: not reached");
    run(0, scenario, "--set duration=7s");
    run(1, GAUGE "steps: [repeat: {times: 0, steps: [expect: 1 < 2]}]", "");
}

TEST(a_program_that_ends_early_or_never_starts_does_not_pass)
{
    scratch_file("s.yaml", GAUGE "steps: [wait: 1 min, expect: 1 < 2]\n");
    const char *said = expect_status(1, "bqsim exec s.yaml -- true").err;
    assert_contains(said, "not reached");
    assert_contains(said, "host.no-traffic");
    scratch_file("s.yaml", GAUGE "duration: 0 s\n");
    assert_contains(expect_status(1, "bqsim exec s.yaml -- false").err, "before the host started");
}

TEST(the_poller_and_the_steps_leave_an_open_transaction_alone)
{
    make_host(
        "host_delay_ms(2500);"
        "host_i2c_transfer_open(&(struct host_i2c_message){0x55, 0, 1, (uint8_t[]){8}}, 1);"
        "host_delay_ms(argc > 1 ? 100000 : 1500); host_i2c_set_speed(90000);"
        "host_i2c(0x55, NULL, 0, in, 2); host_log(\"%d00 mV\", (in[1] * 256 + in[0] + 50) / 100)");
    const char *scenario = GAUGE "host: {plugin: host.so, poll: {every: 1 s, read: [FCC]}}\n"
                                 "steps: [wait: 3 s, read: Flags, wait: 3 s]\n";
    assert_contains(run(0, scenario, "--strict"), "] 3800 mV");
    assert_contains(run(1, scenario, "--set host.args=long"), "read waited 1 min for the bus");
}

TEST(a_host_that_drives_the_pins_keeps_its_transaction_too)
{
    /* It addresses the gauge so slowly that a poll falls due at each bit. */
    make_host("int scl = host_pin(\"SCL\"), sda = host_pin(\"SDA\"); host_delay_ms(2100);\n"
              "#define SET(pin, high) host_pin_drive(pin, high), host_delay_ms(250)\n"
              "SET(sda, 0); for (int bit = 8; bit >= 0; bit--) {"
              "SET(scl, 0); SET(sda, (0x55 << 2 | 1) >> bit & 1); SET(scl, 1); }"
              "bool acknowledged = !host_pin_read(sda);"
              "SET(scl, 0); SET(sda, 0); SET(scl, 1); SET(sda, 1); return !acknowledged");
    const char *out =
        run(0, GAUGE "host: {plugin: host.so, poll: {every: 1 s, read: [FCC]}}\n", "");
    assert_null(strstr(out, "host.no-traffic"));
}

TEST(a_host_is_told_of_no_traffic_and_of_a_gap_that_it_did_not_leave)
{
    make_host("host_delay_ms(2000); if (argc < 2) return 0;"
              "if (*argv[1] == 'o') host_i2c_set_gap(4700);"
              "VOLTAGE(); host_delay_us(*argv[1] == 'w' ? 66 : 65); VOLTAGE()");
    const char *scenario = GAUGE "host: {plugin: host.so, poll: {every: 1.3 s, read: [FCC]}}\n";
    assert_contains(run(0, scenario, "--json --strict"), "{\"name\": \"host.no-traffic\"");
    const char *out = run(0, scenario, "--strict --set host.args=hasty");
    assert_contains(out, "host.gap-inserted");
    assert_contains(out, "held back 1 of");
    static const char *const quiet[] = {"host.args=waits", "host.args=hasty --set bus.gap=66us",
                                        "host.args=own --set bus.gap=66us",
                                        "host.args=hasty --set chip=bq27500"};
    for (size_t i = 0; i < COUNT_OF(quiet); i++)
        assert_null(strstr(run(0, scenario, text_of("--json --strict --set %s", quiet[i])),
                           "\"name\": \"host."));
    assert_contains(run(1, scenario, "--strict --set host.args=own"), "i2c.bus-free");
    assert_null(strstr(run(0, GAUGE "steps: [wait: 1 s]", ""), "host."));
}

TEST(hdq_and_i2c_count_polls_alike)
{
    /* 16 reads of a word within the window: the first 10 are allowed. */
    make_host("host_delay_ms(2000); for (int i = 0; i < 16; i++) {"
              "if (argc < 2) { VOLTAGE(); continue; }"
              "for (const char *at = argv[1]; *at; at++) host_hdq_read(*at - '0', in); }");
    const char *scenario = GAUGE "host: {plugin: host.so}\n";
    assert_contains(run(0, scenario, ""), "host.poll-rate, 6 times");
    static const char *const orders[] = {"98", "89", "989"};
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        assert_contains(
            run(0, scenario, text_of("--set chip.interface=hdq --set host.args=%s", orders[i])),
            "host.poll-rate, 6 times");
}

TEST(a_rule_says_when_its_figure_is_assumed_and_names_the_key)
{
    static const char *const cases[][2] = {
        {"i2c: {write: [0x61, 0]}, i2c: {write: [0x3E, 48]}, i2c: {write: [0x40], read: 1}",
         "chip.timing.block"},
        {"repeat: {times: 11, steps: [read: Voltage]}", "chip.timing.poll-limit"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *scenario = text_of(GAUGE "steps: [wait: 2 s, %s]", cases[i][0]);
        const char *report = run(0, scenario, "--json -o out");
        const char *decoded = expect_status(0, "bqsim export out --vcd t.vcd >&2 && "
                                               "bqsim decode t.vcd --chip bq27542-g1 --json")
                                  .out;
        const char *const outputs[] = {report, decoded};
        for (size_t j = 0; j < COUNT_OF(outputs); j++) {
            const char *violations = strstr(outputs[j], "\"violations\"");
            assert_contains(violations, "\"basis\": \"assumed\"");
            assert_contains(violations, text_of("assumed, not documented: '%s'", cases[i][1]));
        }
        run(0, scenario, "--strict --set chip.timing.block=1us --set chip.timing.poll-limit=11");
    }
    assert_contains(run(0, GAUGE "bus: {gap: 5 us}\nsteps: [read: Voltage, read: Flags]", "--json"),
                    "\"rule\": \"i2c.bus-free\", \"basis\": \"documented\"");
}

TEST_ON(a_host_can_start_when_the_gauge_is_ready, "bq27200", "bq27500")
{
    make_host("host_log(\"started\"); VOLTAGE(); host_i2c(0x55, (uint8_t[]){0x14}, 1, in, 2)");
    const char *scenario = text_of("chip: %s\nhost: {plugin: host.so}\n", (const char *)*state);
    assert_contains(run(1, scenario, "--strict"), "'host.start: ready'");
    run(0, scenario, "--strict --set host.start=ready");
    assert_contains(run(0, scenario, "--strict --set host.start=9s"), "9.000000] started");
    assert_contains(run(1, scenario, "--set host.start=9s --set duration=6s"),
                    "before the host started");
    assert_contains(run(1, scenario,
                        "--set host.start=ready --set 'steps=[battery: remove]' "
                        "--set duration=1h"),
                    "not running");
    run(2, scenario, "--set host.start=soon");
}

TEST_MAIN()
