idf_component_register(SRCS gauge.c INCLUDE_DIRS include REQUIRES esp_driver_i2c)
