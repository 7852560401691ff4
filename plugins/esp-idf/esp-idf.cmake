set(share ${PROJECT_BINARY_DIR}/share/bqsim/esp-idf)
add_adapter(esp-idf)
add_freertos(esp-idf)

# GPIO_NUM_0 to GPIO_NUM_54, and BIT0 to BIT31.
set(pins "")
set(bits "")
foreach(number RANGE 54)
  string(APPEND pins " GPIO_NUM_${number},")
  if(number LESS 32)
    string(APPEND bits "#define BIT${number} (1U << ${number})\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT ${share}/idf_numbers.h
     CONTENT "#pragma once\ntypedef enum { GPIO_NUM_NC = -1,${pins} GPIO_NUM_MAX } gpio_num_t;\n${bits}")

add_header_names(esp-idf idf_i2c.h driver/i2c)
add_header_names(esp-idf idf_i2c_master.h driver/i2c_master)
set(freertos FreeRTOS FreeRTOSConfig task queue semphr event_groups timers portmacro projdefs idf_additions
             stream_buffer message_buffer)
list(TRANSFORM freertos PREPEND freertos/ OUTPUT_VARIABLE in_folder)
add_header_names(esp-idf idf_core.h ${in_folder} FreeRTOSConfig portmacro esp_err esp_log esp_log_buffer esp_check
                 esp_attr esp_types esp_assert esp_compiler esp_bit_defs esp_idf_version esp_system esp_timer
                 esp_sleep esp_random esp_heap_caps esp_cpu esp_intr_alloc esp_rom_sys esp_rom_gpio rom/ets_sys
                 esp32/rom/ets_sys driver/gpio driver/i2c_types hal/gpio_types hal/i2c_types soc/gpio_num
                 soc/clk_tree_defs)

# `bqsim plugin` uses these with each project.
file(GLOB project_files CONFIGURE_DEPENDS esp-idf/project/*)
file(COPY ${project_files} DESTINATION ${share}/project)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${project_files})

# Gives the linter the command lines of what is compiled only then.
file(GLOB_RECURSE example_sources CONFIGURE_DEPENDS esp-idf/example/*.c)
add_library(esp_idf_checked OBJECT EXCLUDE_FROM_ALL ${example_sources} esp-idf/project/settings.c)
target_include_directories(esp_idf_checked PRIVATE ${share} ${share}/fallback esp-idf/example/components/gauge/include)
target_compile_definitions(
  esp_idf_checked PRIVATE IDF_ADAPTER CONFIG_FREERTOS_HZ=100 CONFIG_FREERTOS_TIMER_TASK_PRIORITY=1 CONFIG_LOG_DEFAULT_LEVEL=3
                          CONFIG_LOG_MAXIMUM_LEVEL=3 CONFIG_ESP_CONSOLE_UART_BAUDRATE=0 CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ=160
                          CONFIG_MONITOR_PERIOD_MS=1000)
install(DIRECTORY esp-idf/example DESTINATION share/bqsim/plugins/esp-idf)
