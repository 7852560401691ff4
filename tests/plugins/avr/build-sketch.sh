#!/bin/sh
# usage: build-sketch.sh SKETCH.ino OUTPUT.elf [FLAG...]
# Builds a sketch for an Uno, on Debian's Arduino core and its Wire library.
# The core's objects are kept in OUTPUT.elf.core for the next build.
set -eu
sketch=$1 output=$2
shift 2
arduino=/usr/share/arduino/hardware/arduino/avr
core=$arduino/cores/arduino
wire=$arduino/libraries/Wire/src

compile() {
    avr-gcc -mmcu=atmega328p -Os -w -fno-exceptions -fno-threadsafe-statics -ffunction-sections \
        -fdata-sections -std=gnu++11 -DF_CPU=16000000L -DARDUINO=10807 -DDECIMAL_DIG=17 \
        -I"$core" -I"$arduino/variants/standard" -I"$wire" "$@"
}

if [ ! -f "$output.core/twi.o" ]; then
    mkdir -p "$output.core"
    (
        cd "$output.core"
        compile -c "$core"/wiring.c "$core"/wiring_digital.c "$core"/hooks.c \
            "$core"/WInterrupts.c "$core"/main.cpp "$core"/abi.cpp "$core"/new.cpp \
            "$core"/Print.cpp "$core"/WString.cpp "$core"/WMath.cpp "$core"/HardwareSerial.cpp \
            "$core"/HardwareSerial0.cpp "$wire"/Wire.cpp "$wire"/utility/twi.c
    )
fi
compile -Wl,--gc-sections "$@" "$output.core"/*.o -x c++ "$sketch" -o "$output"
