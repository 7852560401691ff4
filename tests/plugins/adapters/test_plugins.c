/* `bqsim plugin` and its adapters, from source files to what the firmware prints in a run. */
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define HERE SOURCE_DIR "/tests/plugins/adapters/"

static void build(const char *arguments)
{
    struct command_result result = shell("bqsim plugin %s -o host.so", arguments);
    if (result.status != 0)
        fail_msg("%s: %s", arguments, result.err);
}

static const char *run(const char *part, const char *pins, const char *options)
{
    scratch_file("run.yaml", text_of("cell: {model: supply, voltage: 3.8 V}\n"
                                     "chip: {part: %s, tolerance: ideal}\n"
                                     "host: {plugin: ./host.so, pins: {%s}}\n"
                                     "duration: 7 s\n",
                                     part, pins));
    struct command_result result = shell("bqsim run run.yaml %s 2>&1", options);
    if (result.status != 0)
        fail_msg("%s", result.out);
    return result.out;
}

static long number_after(const char *text, const char *label)
{
    assert_contains(text, label);
    return strtol(strstr(text, label) + strlen(label), NULL, 10);
}

TEST(the_examples_read_the_gauge_and_break_no_rule)
{
    build(SOURCE_DIR "/plugins/arduino/example/Monitor");
    assert_contains(run("bq27500", "", "--strict"), "3800 mV, 0 mA");
    build(SOURCE_DIR "/plugins/stm32/example");
    assert_contains(run("bq27500", "", "--strict"), "3800 mV, 0 mA");
}

TEST(a_sketch_gets_prototypes_text_and_wire)
{
    scratch_file("old.cpp", "extern \"C\" {\n#include <pins_arduino.h>\n#include <Wire.h>\n}\n");
    build(HERE "core.ino old.cpp -DGIVEN=7");
    const char *out = run("bq27500", "", "");
    assert_contains(out, "early 42 2.50 ff");
    assert_contains(out, "FFFFFFFF 101 65 0.12");
    assert_contains(out, "probe 0 2");
    assert_contains(out, "absent 0 -1");
    assert_contains(out, "long read 32");
    assert_contains(out, "long write 33");
    assert_contains(out, "late 7");
}

TEST(a_sketch_speaks_hdq_through_port_registers_and_a_uart)
{
    build(HERE "hdq.ino");
    const char *out = run("bq27000", "7: HDQ", "");
    assert_int_equal(number_after(out, "edges "), 1 + 8 + 8);
    assert_near(number_after(out, "port "), 3800, 3);
    assert_near(number_after(out, "uart "), 3800, 3);
    assert_contains(run("bq27000", "", ""), "add 'pins: {7: HDQ}'");
}

/* The cycles are simavr's, for an ATmega328P with Arduino's AVR core 1.8.7. */
TEST(pin_calls_cost_what_they_do_on_an_uno_and_the_gauge_answers_at_its_typical_times)
{
    build(HERE "timing.ino -DBOOT_MS=0");
    const char *out = run("bq27542-g1", "7: HDQ", "--set chip.interface=hdq");
    assert_contains(out, "[    4.000");
    assert_near(number_after(out, "read cycles "), 63, 3);
    assert_near(number_after(out, "write cycles "), 62, 3);
    assert_near(number_after(out, "mode cycles "), 71, 3);
    assert_between(number_after(out, "response "), 390, 450);
    assert_near(number_after(out, ", bit "), 205, 2);
    assert_contains(out, "inside 0");
    assert_contains(out, "outside 128");
}

TEST(a_sketch_keeps_the_bus_sleeps_and_halts)
{
    build(HERE "halt.ino");
    const char *out = run("bq27500", "", "--set 'steps=[rest: 5 s, read: Voltage]'");
    assert_contains(out, "    4.250");
    assert_contains(out, "slept 3250");
    assert_contains(out, "absent 2");
    assert_contains(out, "refused 3");
    assert_contains(out, "taken 0, clock 0");
    assert_near(number_after(out, "volts "), 3800, 1);
    assert_contains(out, "freed 1");
    assert_contains(out, "endless loop");
    assert_contains(strstr(out, "endless loop"), "woken");
}

TEST(a_counting_loop_ends_and_an_endless_one_idles)
{
    scratch_file("count.c", "#include <main.h>\n#include <stdio.h>\n"
                            "int main(void) { volatile int i = 0; while (i < 2000000) i++;\n"
                            "puts(\"counted\"); for (;;) i = 0; }\n");
    build("--stm32 count.c");
    const char *out = run("bq27500", "", "--set duration=1h");
    assert_contains(out, "counted");
    assert_contains(strstr(out, "counted"), "endless loop");
}

TEST(stm32_firmware_gets_errors_callbacks_and_registers)
{
    scratch_file("callbacks.c", file_text(HERE "callbacks.c.in"));
    build("callbacks.c");
    const char *out = run("bq27500", "PB6: SCL", "");
    assert_contains(out, "tick 3001");
    assert_contains(out, "ready 0, interrupted 1");
    assert_contains(out, "unshifted 1 4");
    assert_contains(out, "0xAA for a gauge");
    assert_near(number_after(out, "dma "), 3800, 1);
    assert_contains(out, "failed 1");
    assert_contains(out, "levels 0 1");
    assert_near(number_after(out, "waited "), 10, 1);
    assert_contains(out, "bye");
}

static const char *failed_run(void)
{
    scratch_file("run.yaml", "chip: bq27500\nhost: {plugin: ./host.so}\nduration: 2 s\n");
    struct command_result result = shell("bqsim run run.yaml 2>&1");
    assert_int_not_equal(result.status, 0);
    return result.out;
}

TEST(a_crash_names_its_line)
{
    static const char *const cases[][2] = {
        {"*(volatile int *)nothing = 1;", "null pointer"},
        {"Wire.beginTransmission(1), Wire.write((uint8_t *)nothing, 2);", "null pointer"},
        {"((void (*)())(nothing + 0x100))();", "overwritten"},
        {"char text[8]; memset(text, 1, nothing + 40); }\nvoid other() {", "aborted"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_file("bad.ino", text_of("#include <Wire.h>\nvolatile size_t nothing;\n"
                                        "void loop() {}\nvoid setup() {\n%s\n}\n",
                                        cases[i][0]));
        build("bad.ino");
        const char *out = failed_run();
        assert_contains(out, cases[i][1]);
        assert_contains(out, "in setup at bad.ino:5");
    }
}

TEST(sanitizers_name_the_line_of_an_error_and_pass_sound_code)
{
    scratch_file("bad.ino", "char name[4]; volatile int four = 4; char *at = name;\n"
                            "void loop() { Serial.printf(\"%s\\n\", (String(1e3) + \" is more than "
                            "fits\").c_str()); delay(999); }\n"
                            "void setup() { char *heap = new char[4];\n"
                            "if (WAY == 1) at[four] = 1;\n"
                            "if (WAY == 2) heap[four] = 1;\n"
                            "if (WAY == 3) sprintf(at, \"%d\", four * 1000);\n"
                            "if (WAY == 4) four = INT_MAX - 3 + four;\n"
                            "delete[] heap; }\n");
    static const char *const findings[] = {"global-buffer-overflow", "heap-buffer-overflow",
                                           "global-buffer-overflow", "signed integer overflow"};
    for (size_t i = 0; i < COUNT_OF(findings); i++) {
        build(text_of("--sanitize bad.ino -DWAY=%zu", i + 1));
        const char *out = failed_run();
        assert_contains(out, findings[i]);
        assert_contains(out, text_of("bad.ino:%zu", i + 4));
    }
    build("--sanitize bad.ino -DWAY=0");
    assert_contains(run("bq27500", "", ""), "1000.00 is more than fits");
}

TEST(coverage_adds_up_over_runs_and_flags_reach_the_linker)
{
    scratch_file("count.ino", "extern \"C\" char given[];\n"
                              "void setup() { Serial.println(given == (char *)&Serial); }\n"
                              "void loop() { delay(2500); }\n"
                              "void unused() { delay(1); }\n");
    build("--coverage count.ino --flag=-Wl,--defsym=given=Serial");
    run("bq27500", "", "");
    run("bq27500", "", "");
    const char *counts = shell("gcov -t host.so.coverage/*.gcda").out;
    assert_contains(counts, " 2:    2:void setup");
    assert_contains(counts, " 6:    3:void loop");
    assert_contains(counts, "#####:    4:void unused");
}

/* 2^32 us are 71.6 minutes, and 2^32 ms are 49.7 days. */
TEST(differences_of_times_in_an_unsigned_long_wrap)
{
    scratch_file(
        "wrap.ino",
        "void setup() { delay(4294000); unsigned long then = micros();\n"
        "delay(2000); Serial.println(String(\"us \") + (micros() - then) / 1000);\n"
        "delay(4290670000UL); then = millis(); delay(3000);\n"
        "Serial.println(String(\"ms \") + (millis() - then) + ' ' + (millis() < then)); }\n"
        "void loop() { delay(1000000); }\n");
    build("wrap.ino");
    const char *out = run("bq27200", "", "--set duration=50d");
    assert_contains(out, "us 2000");
    assert_contains(out, "ms 3000 1");
}

TEST(code_that_tells_long_from_int_or_counts_on_the_optimiser_builds)
{
    scratch_file("size.h",
                 "inline int size(int) { return 1; }\ninline int size(long) { return 2; }\n");
    scratch_file("both.ino", "#include <algorithm>\n#include \"size.h\"\n"
                             "struct Cell { static const int MV = 3700; };\nvoid loop() {}\n"
                             "void setup() { Serial.println(String(\"got \") + sizeof(long) +\n"
                             "size(0) + std::min(Cell::MV, 4000)); }\n");
    assert_contains(shell("bqsim plugin both.ino -o host.so").err, "size.* tells long from int");
    assert_contains(run("bq27500", "", ""), "got 413700");
}

TEST(plain_sources_build_and_a_failure_keeps_the_old_plugin)
{
    scratch_file("a b;c.c",
                 "#include <bqsim/host.h>\n"
                 "int bqsim_host_main(int n, char **v) { host_log(\"hi %d\", n); return 0; }\n");
    build("'a b;c.c'");
    scratch_file("bad.ino", "void setup() {}\nvoid loop() { nonsense(); }\n");
    scratch_file("part.c", "int absent(void);\nint main(void) { return absent(); }\n");
    static const char *const cases[][2] = {
        {"bqsim plugin part.c", "give -o"},
        {"bqsim plugin part.c -o part.c", "names a source file"},
        {"bqsim plugin none.c -o host.so", "none.c: No such file"},
        {"mkdir empty && bqsim plugin empty -o host.so", "there is no .ino"},
        {"bqsim plugin --arduino --stm32 part.c -o host.so", "not both"},
        {"bqsim plugin bad.ino -o host.so", "bad.ino:2:"},
        {"bqsim plugin part.c -o host.so", "absent"},
        {"CC=./no-compiler bqsim plugin part.c -o host.so", "cannot run ./no-compiler"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct command_result result = shell("%s", cases[i][0]);
        assert_contains(result.err, cases[i][1]);
        assert_int_equal(result.status, 2);
    }
    assert_contains(run("bq27500", "", ""), "hi 1");
}

TEST_MAIN()
