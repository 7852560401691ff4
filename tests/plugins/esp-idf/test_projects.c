/* Whole projects. Each test changes a copy of the example. */
#include "tests/plugins/stm32/firmware.h"

static void copy_example(const char *changes)
{
    struct command_result result =
        shell("rm -rf p && cp -r " SOURCE_DIR "/plugins/esp-idf/example p && cd p && %s", changes);
    if (result.status != 0)
        fail_msg("%s", result.err);
}

static const char *run_project(const char *arguments)
{
    build(arguments);
    return output_of("bq27500", "", "");
}

TEST(the_example_reads_the_gauge)
{
    copy_example("echo '#error unlisted' > main/old.c");
    build("p");
    struct command_result result = run_firmware("bq27500", "", "", "--strict");
    assert_contains(result.out, "I (2000) monitor: 3800 mV");
    assert_int_equal(result.status, 0);
}

TEST(settings_come_from_sdkconfig_and_else_from_kconfig)
{
    copy_example(
        "printf 'CONFIG_MONITOR_PERIOD_MS=5000\\nCONFIG_FREERTOS_HZ=1000\\nCONFIG_SLOW=y\\n' >> "
        "sdkconfig.defaults && "
        "printf 'CONFIG_MONITOR_PERIOD_MS=3001\\r\\n# CONFIG_LED is not set\\r\\n' > sdkconfig");
    scratch_file(
        "p/components/gauge/Kconfig",
        "menu \"Gauge\"\nconfig LED\n\tbool \"LED\"\n\tdefault y\n\thelp\n\t\tdefault n; [x\n"
        "choice SPEED\n  default FAST\n  config FAST\n    bool\n  config SLOW\n    "
        "bool\nendchoice\n"
        "config HZ\n  int\n  default 400 if FAST\n  default 100 if SLOW && (IDF_TARGET = "
        "\"esp32s3\")\n"
        "config NAME\n  string\n  default \"a;b\"\nif LED\nconfig LED_PIN\n  int\n  default "
        "2\nendif\nendmenu\n");
    scratch_file("p/main/CMakeLists.txt",
                 "file(GLOB all *.c)\nidf_component_register(SRCS ${all})\nunknown_command(x)\n"
                 "execute_process(COMMAND touch ${COMPONENT_DIR}/ran)\n"
                 "if(CONFIG_SLOW)\ntarget_compile_definitions(${COMPONENT_LIB} PRIVATE "
                 "WANTED=7)\nendif()\n");
    scratch_file(
        "p/main/check.c",
        "#include \"sdkconfig.h\"\n"
        "#if defined CONFIG_LED || defined CONFIG_LED_PIN || defined CONFIG_FAST\n#error\n#endif\n"
        "_Static_assert(CONFIG_HZ == 100 && WANTED == 7 && sizeof CONFIG_NAME == 4, \"\");\n");
    assert_contains(run_project("p"), "I (3001) monitor");
    assert_int_not_equal(shell("test -e p/main/ran").status, 0);
}

TEST_ON(the_rest_of_a_project_does_nothing_and_is_listed_once, "c", "cpp")
{
    const char *suffix = *state;
    copy_example(text_of("sed -i 's/main.c/main.c radio.%s/' main/CMakeLists.txt && "
                         "sed -i 's/^ *ESP_ERROR_CHECK/void start_radio(void); start_radio(); "
                         "start_radio(); &/' main/main.c",
                         suffix));
    scratch_file(text_of("p/main/radio.%s", suffix),
                 "#include \"esp_wifi.h\"\n#include \"FreeRTOS/Task.h\"\n"
                 "static radio_handle_t radio;\n"
                 "#ifdef __cplusplus\nextern \"C\"\n#endif\n"
                 "void start_radio(void) {\n"
                 "  wifi_init_config_t settings = WIFI_INIT_CONFIG_DEFAULT();\n"
                 "  wifi_config_t config = {.sta = {.ssid = \"x\", .pmf = true}};\n"
                 "  strcpy((char *)config.sta.password, \"secret\");\n"
                 "  config.sta.channel = 3;\n"
                 "  ESP_ERROR_CHECK(esp_wifi_set_mode(WIFI_MODE_STA));\n"
                 "  ESP_ERROR_CHECK(radio_new(&settings, &radio));\n"
                 "  struct unknown lost;\n"
                 "  printf(\"radio %s\\n\", radio != NULL ? \"made\" : \"null\");\n}\n");
    const char *out = run_project("p");
    assert_contains(out, text_of("ignored: esp_wifi.h, radio.%s:14\n", suffix));
    assert_contains(out, "radio made");
    assert_contains(out, "esp_wifi_set_mode");
    assert_null(strstr(strstr(out, "esp_wifi_set_mode") + 1, "esp_wifi_set_mode"));
    assert_contains(out, "3800 mV");
}

TEST(a_mistake_or_a_missing_driver_is_not_ignored)
{
    static const char *const cases[][2] = {
        {"sed -i 's/, mv);/, nv);/' main/main.c", "'nv' undeclared"},
        {"sed -i '1a #include \"bq27441.h\"' main/main.c",
         "the component with bq27441.h is missing"},
        {"sed -i 's/gauge_open/gauge_opne/' main/main.c", "gauge_opne"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        copy_example(cases[i][0]);
        struct command_result result = shell("bqsim plugin p -o host.so");
        assert_contains(result.err, cases[i][1]);
        assert_int_equal(result.status, 2);
    }
}

TEST(platformio_gives_the_sources_and_the_chip)
{
    copy_example(
        "mv main src && mv components lib && rm sdkconfig.defaults && "
        "printf '[env:a]\\nboard = esp32-c3-devkitm-1\\nframework = espidf\\n' > platformio.ini && "
        "echo '_Static_assert(CONFIG_IDF_TARGET_ESP32C3, \"\");' >> src/main.c");
    assert_contains(run_project("p"), "3800 mV");
}

TEST_MAIN()
