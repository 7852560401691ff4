# The Zephyr module. bqsim's own build does not use this file.
if(NOT CONFIG_BQSIM)
  return()
endif()
if(NOT CONFIG_NATIVE_LIBRARY OR NOT CONFIG_64BIT)
  message(FATAL_ERROR "The bqsim library has 64 bits, and plain native_sim has 32. Build for "
                      "native_sim/native/64, which is native_sim_64 before Zephyr 3.7.")
endif()

# This folder is plugins/zephyr in a checkout, and share/bqsim/plugins/zephyr once installed.
set(here ${CMAKE_CURRENT_LIST_DIR})
set(prefixes ${BQSIM_PREFIX} $ENV{BQSIM_PREFIX} ${here}/../../build ${here}/../../../..)
find_path(BQSIM_INCLUDE bqsim/bqsim.h HINTS ${prefixes} PATH_SUFFIXES include)
find_file(BQSIM_LIBRARY libbqsim.so HINTS ${prefixes} PATH_SUFFIXES lib lib64
          lib/${CMAKE_HOST_SYSTEM_PROCESSOR}-linux-gnu)
if(NOT BQSIM_INCLUDE OR NOT BQSIM_LIBRARY)
  message(FATAL_ERROR "The bqsim library was not found. Build it, or set BQSIM_PREFIX.")
endif()
cmake_path(GET BQSIM_LIBRARY PARENT_PATH library_folder)

# The application sees the library's headers, and no others of that prefix.
configure_file(${BQSIM_INCLUDE}/bqsim/bqsim.h include/bqsim/bqsim.h COPYONLY)
configure_file(runner/bench.h include/bqsim/zephyr.h COPYONLY)
zephyr_include_directories(${CMAKE_CURRENT_BINARY_DIR}/include)

zephyr_library()
zephyr_library_sources_ifdef(CONFIG_I2C drivers/i2c.c)
zephyr_library_sources_ifdef(CONFIG_GPIO drivers/gpio.c)
zephyr_library_property(ALLOW_EMPTY TRUE)

target_sources(native_simulator INTERFACE ${here}/runner/bench.c ${here}/runner/hooks.c)
target_compile_options(
  native_simulator INTERFACE -I${CMAKE_CURRENT_BINARY_DIR}/include
                             -DI2C_IRQ=${CONFIG_BQSIM_I2C_IRQ} -DGPIO_IRQ=${CONFIG_BQSIM_GPIO_IRQ}
                             -DIS_ZTEST=$<BOOL:${CONFIG_ZTEST}>)
target_link_options(native_simulator INTERFACE ${BQSIM_LIBRARY} -Wl,-rpath,${library_folder})
