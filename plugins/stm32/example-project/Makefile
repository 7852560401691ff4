# bqsim reads the sources and macros from here, and never runs make.
C_SOURCES = \
Core/Src/main.c \
Core/Src/stm32g0xx_it.c \
Gauge/gauge.c

C_DEFS = \
-DUSE_HAL_DRIVER \
-DSTM32G031xx

