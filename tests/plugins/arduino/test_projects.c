/* Whole projects, as their folders are laid out. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/plugins/arduino/sketches.h"

TEST(missing_libraries_do_nothing_and_are_listed_once)
{
    build(HERE "dashboard.ino");
    const char *out = play("wait: 70 s");
    assert_contains(out, "address []");
    assert_contains(out, "boot 1 at 1 s: 3800 mV");
    assert_contains(out, "boot 2 at 1 s: 3800 mV");
    assert_contains(out, "capacity 850");
    assert_contains(out, "capacity 900");
    assert_null(strstr(out, "never"));
    static const char *const ignored[] = {"Screen.h", "WiFi.h", "Json.h", "secrets.h", "SPI"};
    for (size_t i = 0; i < COUNT_OF(ignored); i++) {
        assert_contains(out, ignored[i]);
        assert_null(strstr(strstr(out, ignored[i]) + 1, ignored[i]));
    }
}

TEST(ignored_names_with_underscores_are_listed_and_many_alike_as_one)
{
    put_file("a.ino", "#include <ui.h>\nvoid loop() {}\n"
                      "void setup() { ui_a(); ui_b(); ui_c(); ui_d(UI_RED); read_guage(); }\n");
    build("a.ino");
    const char *out = play("wait: 2 s");
    assert_contains(out, "read_guage");
    assert_contains(out, "ui_*");
    assert_null(strstr(out, "ui_a"));
    assert_null(strstr(out, "UI_RED"));
}

TEST(a_missing_gauge_library_and_a_slip_of_the_pen_are_errors)
{
    put_file("a.ino", "#include <SomeBQ27441.h>\nvoid setup() {}\nvoid loop() {}\n");
    assert_contains(refusal("a.ino"), "the gauge's library, with SomeBQ27441.h, is missing");
    put_file("b.ino", "void setup() { ledcWrite(0, 1); readGuage(); }\nvoid loop() {}\n");
    assert_contains(refusal("b.ino --board esp32"), "readGuage");
}

TEST(platformio_gives_the_environment_flags_sources_and_libraries)
{
    put_file("pio/platformio.ini",
             "\xEF\xBB\xBF; a pack\r\n[platformio]\r\ndefault_envs = pack\r\n"
             "[common]\r\nflags = -D CELLS=2 ; in series\r\n"
             "[env]\r\nframework = arduino\r\nlib_ignore = Lamp\r\n"
             "[env:bare]\r\nplatform = atmelavr\r\nboard = uno\r\n"
             "build_flags = ${common.flags} -DNAME=0 -fplugin=nothing.so\r\n"
             "[env:pack]\r\nextends = env:bare\r\nplatform = espressif32\r\n"
             "build_src_filter = +<*> -<old/>\r\nbuild_flags =\r\n"
             "  ${common.flags}\r\n  !touch ran\r\n  '-DNAME=\"left pack\"'\r\n");
    put_file("pio/include/pins.h", "#define LAMP 4\n");
    put_file("pio/src/old/main.c", "#error old\n");
    put_file("pio/src/main.cpp",
             "#include <arduino.h>\n#include <Lamp.h>\n#include <Panel.h>\n#include <sum.h>\n"
             "#include \"Pins.h\"\nvoid loop() {}\nvoid setup() { lampOn(LAMP); Panel().clear();\n"
             "Serial.printf(\"%s: %d at %ld\\n\", NAME, sum(CELLS, LAMP), F_CPU); }\n");
    put_file("pio/lib/Lamp/Lamp.h", "#error ignored\n");
    put_file("pio/lib/Unused/unused.c", "#error unused\n");
    put_file("pio/lib/Panel/Panel.h", "struct Panel { void clear(); };\n");
    put_file("pio/lib/Panel/Panel.cpp", "#error for another board\n");
    put_file("pio/.pio/libdeps/pack/Sum/src/sum.h", "extern \"C\" int sum(int, int);\n");
    put_file("pio/.pio/libdeps/pack/Sum/src/deep/sum.c",
             "int sum(int a, int b) { return a + b; }\n");
    assert_contains(build("pio"), "the library Panel is left out");
    const char *out = play("wait: 2 s");
    assert_contains(out, "left pack: 6 at 240000000");
    assert_contains(out, "Lamp.h, Panel.h, lampOn");
    assert_int_not_equal(shell("test -e ran -o -e pio/ran").status, 0);

    assert_contains(refusal("pio --env bare"), "#error old");
    assert_contains(refusal("pio --env pakc"), "did you mean 'pack'");
    put_file("pio/platformio.ini",
             "[env:a]\nframework = arduino\nbuild_flags = ${env:a.build_flags}\n");
    assert_contains(refusal("pio"), "platformio.ini:3: 'build_flags' leads back to itself");
    put_file("pio/platformio.ini", "[env:a]\nframework arduino\n");
    assert_contains(refusal("pio"), "platformio.ini:2: expected");
}

TEST(an_example_finds_its_library)
{
    put_file("Gauge/library.properties", "name=Gauge\n");
    put_file("Gauge/src/bq27000.h", "extern \"C\" int level();\n");
    put_file(
        "Gauge/src/bq27000.c",
        "#include <avr/pgmspace.h>\nstatic const char *const names[] PROGMEM = {\"W\"};\n"
        "static const uint16_t levels[] PROGMEM = {0, 1000};\n"
        "int level(void) { asm volatile(\"sbi 5, 5\"); return *(char *)pgm_read_word(names) +\n"
        "pgm_read_word(levels + 1) + pgm_read_word((const void *)levels); }\n");
    put_file("Gauge/lib/Panel/Panel.h", "#error for another board\n");
    put_file("Gauge/examples/Show/Show.ino",
             "#include <Panel.h>\n#include <bq27000.h>\nvoid loop() {}\nISR(TIMER1_OVF_vect) {}\n"
             "void setup() { TCCR1B |= _BV(CS10); Serial.println(level()); }\n");
    build("Gauge");
    const char *out = play("wait: 2 s");
    assert_contains(out, "] 1087");
    assert_contains(out, "assembly");
    assert_contains(out, "TCCR1B");
    assert_contains(out, "ISR(TIMER1_OVF_vect)");
    put_file("Gauge/examples/Set/Set.ino", "");
    assert_contains(refusal("Gauge"), "name one of them: Gauge/examples/Set, Gauge/examples/Show");
}

TEST_MAIN()
