/* CMSIS-RTOS on bqsim's FreeRTOS. tests/plugins/esp-idf tests the kernel itself. */
#include "tests/plugins/stm32/firmware.h"

TEST_ON(an_interrupt_wakes_a_thread_ahead_of_a_busy_one, "7", "56")
{
    const char *priorities = *state;
    scratch_file(
        "FreeRTOSConfig.h",
        text_of(
            "#define configTICK_RATE_HZ ((TickType_t)1000)\n#define configMAX_PRIORITIES (%s)\n",
            priorities));
    build_specimen("rtos", "");
    const char *out = output_of("bq27500", "", "duration: 3 s");
    /* Version 1's osErrorOS, and version 2's osErrorTimeout. */
    assert_int_equal(number_after(out, "timed out with "), priorities[0] == '7' ? 0xFF : -2);
    assert_contains(out, "3800 mV, status 0, 2 expiries");
    assert_between(number_after(out, "busy "), 2480, 2510);
    assert_null(strstr(out, "never"));
}

TEST_MAIN()
