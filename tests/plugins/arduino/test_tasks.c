/* FreeRTOS on an ESP32. tests/plugins/esp-idf tests the kernel itself. */
#include "tests/plugins/arduino/sketches.h"

TEST(tasks_share_wire_with_loop_and_end_at_a_restart)
{
    put_file(
        "Tasks/Tasks.ino",
        "#include <Wire.h>\n#include <freertos/task.h>\n"
        "int boots, reads, wrong;\n"
        "void read(void *) {\n"
        "  for (;; reads++, delay(100)) {\n"
        "    Wire.beginTransmission(0x55); Wire.write(8); delay(1);\n"
        "    Wire.endTransmission(false); wrong += Wire.requestFrom(0x55, 2) != 2;\n"
        "  }\n}\n"
        "void setup() {\n"
        "  Serial.begin(115200); Wire.begin(); reads = 0; boots++;\n"
        "  xTaskCreatePinnedToCore(read, \"a\", 4096, nullptr, 2, nullptr, 0);\n"
        "  xTaskCreate(read, \"b\", 4096, nullptr, 0, nullptr);\n}\n"
        "void loop() {\n"
        "  delay(950); Serial.printf(\"boot %d: %d reads, %d wrong\\n\", boots, reads, wrong);\n"
        "  ESP.restart();\n}\n");
    assert_contains(build("Tasks"), "an ESP32");
    const char *out = play("wait: 5 s");
    /* Each task reads at once, and then every 101 to 103 ms. */
    assert_contains(out, "boot 1: 20 reads, 0 wrong");
    assert_contains(out, "boot 2: 20 reads, 0 wrong");
}

TEST_MAIN()
