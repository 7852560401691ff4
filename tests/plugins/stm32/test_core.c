/* Clocks, interrupts, the UART, and names that loose drivers use. */
#include "tests/plugins/stm32/firmware.h"

static struct command_result trial(const char *name)
{
    return run_firmware("bq27500", text_of("pins: {PB6: SCL}, args: %s", name), "", "");
}

TEST(timers_count_the_clock_that_the_code_set_up_and_masks_hold_interrupts)
{
    build_specimen("core", "");
    const char *out = trial("clocks").out;
    assert_contains(out, "core 168000000, APB1 42000000");
    assert_near(number_after(out, "TIM2 "), 10000, 50); /* 84 MHz / 84 */
    assert_near(number_after(out, "TIM1 "), 5000, 25);
    assert_near(number_after(out, "five updates "), 500, 3);
    assert_near(number_after(out, "slept "), 100, 3);

    out = trial("masks").out;
    assert_contains(out, "disabled 0");
    assert_contains(out, "enabled 1");
    assert_contains(out, "masked 1 1, ticks 0");
    assert_contains(out, "unmasked 2, ticks 1");

    assert_contains(trial("priority6").out, "returned 1");
    struct command_result result = trial("priority5");
    assert_contains(result.out, "HAL_Delay() never returns");
    assert_int_equal(result.status, 1);
    result = trial("error");
    assert_contains(result.out, "Error_Handler(), and has stayed in it");
    assert_int_equal(result.status, 1);
}

/* The L4's driver reports the overrun. The F4's clears it by reading SR and DR. */
TEST_ON(the_uart_holds_one_byte, "f4", "l4")
{
    build_specimen("uart", text_of("'-DHEADER=<stm32%sxx_hal.h>'", (const char *)*state));
    const char *out = output_of("bq27000", "", "");
    assert_near(number_after(out, "byte by byte "), 3800 % 256, 3);
    assert_near(number_after(out, "by interrupt "), 3800 % 256, 3);
    assert_contains(out, strcmp(*state, "f4") == 0 ? "late: status 3, error 0."
                                                   : "late: status 3, error 8.");
}

TEST(old_c_and_other_peripherals_compile_and_are_listed_once)
{
    scratch_file("old.c",
                 "#include <stdio.h>\n#include \"MAIN.h\"\n"
                 "static count; SPI_HandleTypeDef spi; enum { SPI_OWN = 7 };\n"
                 "static void stop(void) { return 0; }\n"
                 "static volatile uint32_t *odr = &GPIOA->ODR;\n"
                 "main() {\n"
                 "  __HAL_RCC_SPI3_CLK_ENABLE(); spi.Init.Mode = SPI_MODE_MASTER;\n"
                 "  HAL_NVIC_EnableIRQ(DMA2_Stream7_IRQn);\n"
                 "  for (; count < 3; count++) { HAL_SPI_Init(&spi); HAL_Delay(1); }\n"
                 "  stop(); printf(\"own %d %ld\\n\", SPI_OWN, (int32_t)-300); return 0; }\n");
    scratch_file("bare.c",
                 "#include \"main.h\"\nint main(void) { return SystemCoreClock == 0; }\n");
    build("bare.c");
    scratch_file("main.h", "#include \"stm32g4xx_hal.h\"\n");
    build("old.c");
    const char *out = output_of("bq27500", "", "");
    assert_contains(out, "own 7 -300");
    assert_contains(out, "ignored: HAL_SPI_Init");
    assert_null(strstr(strstr(out, "HAL_SPI_Init") + 1, "HAL_SPI_Init"));
}

TEST(a_list_of_arguments_can_be_used_twice_as_on_arm)
{
    scratch_file("trace.c",
                 "#include <stdarg.h>\n#include <stdio.h>\n"
                 "static void trace(const char *format, ...) {\n"
                 "  va_list list; va_start(list, format);\n"
                 "  vsnprintf(NULL, 0, format, list); vprintf(format, list); va_end(list); }\n"
                 "int main(void) { trace(\"%d and %d\\n\", 12, 34); return 0; }\n");
    build("--stm32 trace.c");
    assert_contains(output_of("bq27500", "", ""), "12 and 34");
}

TEST_MAIN()
