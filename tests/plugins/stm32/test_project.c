/* Whole projects, against their own headers. Each test changes a copy of the example. */
#include "tests/plugins/stm32/firmware.h"

static void copy_example(const char *changes)
{
    struct command_result result = shell(
        "rm -rf p && cp -r " SOURCE_DIR "/plugins/stm32/example-project p && cd p && %s", changes);
    if (result.status != 0)
        fail_msg("%s", result.err);
}

TEST(the_example_reads_the_gauge_and_says_what_it_ignored)
{
    copy_example("echo '#error unlisted' > Core/Src/old.c && "
                 "sed -i 's|\"gauge.h\"|\"..\\\\..\\\\GAUGE\\\\Gauge.h\"|' Core/Src/main.c");
    build("p");
    struct command_result result = run_firmware("bq27500", "", "", "--strict");
    assert_contains(result.out, "3800 mV at 64 MHz");
    assert_contains(result.out, "ignored: HAL_PWREx_ControlVoltageScaling");
    assert_int_equal(result.status, 0);
}

TEST(platformio_gives_a_generated_project_its_flags_and_libraries)
{
    copy_example("rm Makefile && mkdir -p lib/Unused && mv Gauge lib && "
                 "echo '#error unused' > lib/Unused/unused.c && "
                 "echo '#error replaced' > Core/Src/system_stm32g0xx.c && "
                 "echo '_Static_assert(WANTED == 7, \"\");' >> Core/Src/main.c");
    scratch_file("p/platformio.ini", "[platformio]\nsrc_dir = Core/Src\ninclude_dir = Core/Inc\n"
                                     "[env:a]\nboard = nucleo_g031k8\nframework = stm32cube\n"
                                     "build_flags = -DWANTED=7\n");
    build("p");
    assert_contains(output_of("bq27500", "", ""), "3800 mV at 64 MHz");
}

TEST(platformio_needs_no_headers_of_sts)
{
    shell("mkdir -p q/src");
    scratch_file("q/platformio.ini", "[env:a]\nboard = blackpill_f411ce\nframework = stm32cube\n");
    scratch_file("q/src/main.c",
                 "#include <stdio.h>\n#ifdef STM32F4\n#include \"stm32f4xx_hal.h\"\n#endif\n"
                 "I2C_HandleTypeDef bus = {.Instance = I2C1, .Init.ClockSpeed = 100000};\n"
                 "void SysTick_Handler(void) { HAL_IncTick(); }\n"
                 "int main(void) { uint16_t mv; HAL_Init(); HAL_I2C_Init(&bus); HAL_Delay(5000);\n"
                 "HAL_I2C_Mem_Read(&bus, 0xAA, 8, 1, (uint8_t *)&mv, 2, 100);\n"
                 "printf(\"%d mV\\n\", mv); }\n");
    build("q");
    assert_contains(output_of("bq27500", "", ""), "3800 mV");
}

/* CubeMX's Timing for 400 kHz from 16 MHz, left as it was when the clock went to 64 MHz. */
TEST(the_bus_speed_follows_the_timing_and_the_clock)
{
    copy_example("sed -i s/0x10B17DB5/0x0010061A/ Core/Src/main.c");
    build("p");
    struct command_result result = run_firmware("bq27500", "", "", "--strict");
    assert_contains(result.out, "broken rule   i2c.");
    assert_int_equal(result.status, 1);
}

TEST(a_systick_handler_with_work_of_its_own_runs_each_millisecond)
{
    copy_example("echo 'int ticks; void SysTick_Handler(void) { HAL_IncTick(); ticks++; }' "
                 ">> Core/Src/stm32g0xx_it.c && "
                 "sed -i 's/HAL_Delay(5000);/& extern int ticks; printf(\"ticks %d;\", ticks);/' "
                 "Core/Src/main.c");
    build("p");
    assert_near(number_after(output_of("bq27500", "", ""), "ticks "), 5000, 1);
}

TEST(an_interrupt_needs_its_enable_and_its_handler)
{
    copy_example("sed -i /NVIC_EnableIRQ/d Core/Src/main.c");
    build("p");
    const char *out = output_of("bq27500", "", "");
    assert_contains(out, "host.no-traffic");
    assert_null(strstr(out, " mV at"));

    copy_example("sed -i /_it.c/d Makefile");
    build("p");
    struct command_result result = run_firmware("bq27500", "", "", "");
    assert_contains(result.out, "I2C1_IRQn is enabled but has no handler");
    assert_int_equal(result.status, 1);
}

/* Only the IDE's file names the device, defines WANTED, and leaves out old.c. */
TEST_ON(each_ide_gives_the_macros_and_the_sources, ".cproject", "MDK-ARM/p.uvprojx", "EWARM/p.ewp",
        "CMakeLists.txt")
{
    const char
        *name = *state,
        *text = "<cconfiguration><option valueType=\"definedSymbols\">\n"
                "<listOptionValue builtIn=\"false\" value=\"STM32G031xx\"/>\n"
                "<listOptionValue builtIn=\"false\" value=\"WANTED=7\"/></option><sourceEntries>\n"
                "<entry excluding=\"Src/a.c|Src/old.c\" kind=\"sourcePath\" name=\"Core\"/>\n"
                "<entry kind=\"sourcePath\" name=\"Gauge\"/></sourceEntries></cconfiguration>\n";
    if (strstr(name, "uvprojx"))
        text = "<Define></Define><Define>STM32G031xx,WANTED=7</Define><Define>WANTED=8</Define>\n"
               "<FilePath>../Core/Src/main.c</FilePath><FilePath>..\\Gauge\\gauge.c</FilePath>\n";
    if (strstr(name, "ewp"))
        text = "<name>CCDefines</name><state>STM32G031xx</state><state>WANTED=7</state></option>\n"
               "<name>$PROJ_DIR$/../Core/Src/main.c</name><name>$PROJ_DIR$/../Gauge/gauge.c</name>";
    if (strstr(name, "CMake"))
        text =
            "target_compile_definitions(${NAME} PRIVATE STM32G031xx $<$<CONFIG:Debug>:WANTED=7>)\n"
            "target_sources(${NAME} PRIVATE Core/Src/main.c Gauge/gauge.c # Core/Src/old.c\n)\n";
    copy_example("rm Makefile && mkdir MDK-ARM EWARM && echo '#error unlisted' > Core/Src/old.c && "
                 "echo '_Static_assert(WANTED == 7, \"\");' >> Gauge/gauge.c");
    scratch_file(text_of("p/%s", name), text);
    build("p");
}

TEST(what_is_missing_or_ambiguous_is_named)
{
    static const char *const cases[][3] = {
        {"sed -i /-DSTM32/d Makefile", "p", "name the device"},
        {"rm -r Drivers", "p", "without ST's Drivers folder"},
        {"mkdir ../two && cp -r . ../two/a && cp -r . ../two/b", "two", "are separate projects"},
        {"sed -i /gauge.c/d Makefile", "p", "gauge_voltage_mv"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        copy_example(cases[i][0]);
        struct command_result result = shell("bqsim plugin %s -o host.so", cases[i][1]);
        assert_contains(result.err, cases[i][2]);
        assert_int_equal(result.status, 2);
    }
}

TEST_MAIN()
