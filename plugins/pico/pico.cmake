add_adapter(pico)
# It has its own entry, and a printf that needs stdio_init_all and takes time.
get_target_property(sources bqsim_pico SOURCES)
list(FILTER sources EXCLUDE REGEX "/board/(entry|stdio)\\.c$")
set_target_properties(bqsim_pico PROPERTIES SOURCES "${sources}")

# `bqsim plugin` makes any other header of the SDK on demand.
add_header_names(pico pico_base.h pico pico/types pico/platform pico/error pico/binary_info
                 hardware/irq hardware/sync hardware/clocks)
add_header_names(pico pico_time.h pico/time hardware/timer)
add_header_names(pico pico_gpio.h hardware/gpio)
add_header_names(pico pico_stdlib.h pico/stdlib pico/stdio pico/stdio_usb pico/stdio_uart pico/printf
                 hardware/uart)
add_header_names(pico pico_i2c.h hardware/i2c)
add_header_names(pico pico_sync.h pico/sync pico/mutex pico/sem pico/critical_section pico/multicore)
add_header_names(pico pico_queue.h pico/util/queue)
add_header_names(pico pico_ignored.h hardware/adc hardware/dma hardware/flash hardware/pio
                 hardware/pwm hardware/spi hardware/watchdog pico/cyw43_arch)

# Gives the linter the example's command line.
add_library(pico_example_checked OBJECT EXCLUDE_FROM_ALL pico/example/monitor.c)
target_include_directories(pico_example_checked PRIVATE pico/include
                                                        ${PROJECT_BINARY_DIR}/share/bqsim/pico/fallback)
install(DIRECTORY pico/example DESTINATION share/bqsim/plugins/pico)
