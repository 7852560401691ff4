#!/bin/sh
# usage: build-sketch.sh SKETCH.ino OUTPUT.elf
# Builds a sketch for an Uno, on Debian's Arduino core and its Wire library.
set -eu
arduino=/usr/share/arduino/hardware/arduino/avr
core=$arduino/cores/arduino
wire=$arduino/libraries/Wire/src
avr-gcc -mmcu=atmega328p -Os -w -fno-exceptions -fno-threadsafe-statics -ffunction-sections \
    -fdata-sections -Wl,--gc-sections -std=gnu++11 -DF_CPU=16000000L -DARDUINO=10807 \
    -DDECIMAL_DIG=17 -I"$core" -I"$arduino/variants/standard" -I"$wire" \
    "$core"/wiring.c "$core"/wiring_digital.c "$core"/hooks.c "$core"/WInterrupts.c \
    "$core"/main.cpp "$core"/abi.cpp "$core"/new.cpp "$core"/Print.cpp \
    "$core"/HardwareSerial.cpp "$core"/HardwareSerial0.cpp \
    "$wire"/Wire.cpp "$wire"/utility/twi.c -x c++ "$1" -o "$2"
