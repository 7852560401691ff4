# The adapters that `bqsim plugin` links into users' code, and the headers that it offers them.
function(add_adapter name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c ${name}/*.cpp board/*.c)
  add_library(bqsim_${name} STATIC ${sources})
  target_include_directories(bqsim_${name} PRIVATE ${name}/include ${PROJECT_SOURCE_DIR}/sim/include
                                                   ${PROJECT_BINARY_DIR}/share/bqsim/${name})
  # The user's compiler links these, and knows nothing of how bqsim was built. A crash is
  # reported at the innermost line with debug information, which must be the user's.
  target_compile_options(bqsim_${name} PRIVATE -fno-sanitize=all -fno-lto -g0 -ffunction-sections)
  set_target_properties(
    bqsim_${name} PROPERTIES CXX_VISIBILITY_PRESET hidden
                             ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bqsim)
  install(TARGETS bqsim_${name} ARCHIVE DESTINATION lib/bqsim)
  add_dependencies(programs bqsim_${name})

  file(GLOB headers CONFIGURE_DEPENDS ${name}/include/*.h)
  foreach(header IN LISTS headers)
    cmake_path(GET header FILENAME file)
    configure_file(${header} ${PROJECT_BINARY_DIR}/share/bqsim/${name}/${file} COPYONLY)
  endforeach()
  if(headers)
    install(DIRECTORY ${PROJECT_BINARY_DIR}/share/bqsim/${name} DESTINATION share/bqsim)
  endif()
endfunction()

# FreeRTOS, for an adapter that defines rtos_config.
function(add_freertos adapter)
  file(GLOB sources CONFIGURE_DEPENDS board/freertos/*.c)
  target_sources(bqsim_${adapter} PRIVATE ${sources})
  configure_file(board/freertos/include/freertos_api.h
                 ${PROJECT_BINARY_DIR}/share/bqsim/${adapter}/freertos_api.h COPYONLY)
endfunction()

# Other names for a header. They are searched last, so that a user's own file of the name wins.
function(add_header_names adapter header)
  foreach(name IN LISTS ARGN)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/share/bqsim/${adapter}/fallback/${name}.h
         CONTENT "#include <${header}>\n")
  endforeach()
endfunction()

# B0 to B11111111, with every number of leading zeros.
function(write_binary_constants path)
  set(text "#pragma once\n")
  set(names B)
  foreach(length RANGE 1 8)
    list(TRANSFORM names APPEND 0 OUTPUT_VARIABLE zeros)
    list(TRANSFORM names APPEND 1)
    list(APPEND names ${zeros})
    foreach(name IN LISTS names)
      string(APPEND text "#define ${name} 0${name}\n")
    endforeach()
  endforeach()
  file(CONFIGURE OUTPUT ${path} CONTENT "${text}")
endfunction()

# PB0, PORTB0, DDB0, PINB0 and so on: the numbers of an Uno's port bits.
function(write_port_bits path)
  set(text "#pragma once\n")
  foreach(port B C D)
    foreach(bit RANGE 7)
      foreach(register P PORT DD PIN)
        string(APPEND text "#define ${register}${port}${bit} ${bit}\n")
      endforeach()
    endforeach()
  endforeach()
  file(CONFIGURE OUTPUT ${path} CONTENT "${text}")
endfunction()

add_adapter(board)

add_adapter(arduino)
add_freertos(arduino)
# GCC's default, spelt out for the linter.
target_compile_options(bqsim_arduino PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-std=gnu++17>)
write_binary_constants(${PROJECT_BINARY_DIR}/share/bqsim/arduino/binary.h)
write_port_bits(${PROJECT_BINARY_DIR}/share/bqsim/arduino/avr_port_bits.h)
add_header_names(arduino Arduino.h arduino WProgram WConstants wiring wiring_private pins_arduino
                 Print Printable Stream Energia Esp esp32-hal esp32-hal-log esp_log esp_timer
                 esp_err esp_attr esp_arduino_version esp_idf_version variant avr/dtostrf stdlib_noniso)
add_header_names(arduino arduino_busio.h Adafruit_I2CDevice Adafruit_SPIDevice Adafruit_I2CRegister
                 Adafruit_BusIO_Register)
add_header_names(arduino Wire.h wire)
add_header_names(arduino Arduino.h freertos/FreeRTOS freertos/task freertos/queue freertos/semphr
                 freertos/event_groups freertos/timers freertos/portmacro)
add_header_names(arduino arduino_avr.h pgmspace avr/pgmspace avr/io avr/interrupt util/delay
                 util/atomic)

include(stm32/stm32.cmake)
include(pico/pico.cmake)
include(esp-idf/esp-idf.cmake)

configure_file(${PROJECT_SOURCE_DIR}/sim/include/bqsim/host.h
               ${PROJECT_BINARY_DIR}/include/bqsim/host.h COPYONLY)
install(FILES ${PROJECT_SOURCE_DIR}/sim/include/bqsim/host.h DESTINATION include/bqsim)
