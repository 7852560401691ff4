add_adapter(stm32)
add_freertos(stm32)
add_header_names(stm32 stm32_freertos.h FreeRTOS task queue semphr event_groups timers portmacro
                 projdefs portable stream_buffer message_buffer)
add_header_names(stm32 stm32_project.h main i2c gpio usart tim dma adc spi)
add_header_names(stm32 stm32_newlib.h _ansi reent sys/_stdint sys/_types sys/_intsup sys/reent)
foreach(family c0 f0 f1 f2 f3 f4 f7 g0 g4 h5 h7 l0 l1 l4 l5 u0 u5 wb wba wl)
  set(names "" _def _conf _i2c _i2c_ex _gpio _uart _rcc _tim _dma _cortex)
  list(TRANSFORM names PREPEND stm32${family}xx_hal)
  add_header_names(stm32 stm32_hal.h stm32${family}xx stm32${family}xx_hal ${names})
endforeach()

# `bqsim plugin` compiles these with each plugin.
file(GLOB hal_files CONFIGURE_DEPENDS stm32/hal/*)
file(COPY ${hal_files} DESTINATION ${PROJECT_BINARY_DIR}/share/bqsim/stm32/hal)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${hal_files})

# Gives the linter their command lines, and the example's, and has the compiler's warnings.
list(FILTER hal_files EXCLUDE REGEX "all\\.c$")
add_library(stm32_checked OBJECT ${hal_files} stm32/example/main.c)
target_include_directories(
  stm32_checked PRIVATE stm32/include ${PROJECT_SOURCE_DIR}/sim/include
                        ${PROJECT_BINARY_DIR}/share/bqsim/stm32/fallback)

set(project ${CMAKE_CURRENT_SOURCE_DIR}/stm32/example-project)
file(GLOB_RECURSE project_sources CONFIGURE_DEPENDS ${project}/*.c)
add_library(stm32_project_checked OBJECT EXCLUDE_FROM_ALL ${project_sources})
target_compile_definitions(stm32_project_checked PRIVATE STM32G031xx)
target_include_directories(
  stm32_project_checked PRIVATE ${project}/Core/Inc ${project}/Gauge ${project}/Drivers/CMSIS/Include
                                ${project}/Drivers/STM32G0xx_HAL_Driver/Inc)
install(DIRECTORY ${project} DESTINATION share/bqsim/plugins/stm32)
