// Reads the voltage at set times, through whatever faults the scenario has.
#include <Arduino.h>
#include <Wire.h>

void setup()
{
    Serial.begin(115200);
#ifndef NO_BEGIN
    Wire.begin();
#endif
#ifdef CLOCK
    Wire.setClock(CLOCK);
#endif
#ifdef RESETS
    Wire.setWireTimeout(25000, RESETS);
#endif
    for (unsigned long due = 1500; due < 2400; due += 200) {
        while (millis() < due)
            delay(1);
        unsigned long began = micros();
        Wire.beginTransmission(0x55);
        Wire.write(0x08);
#ifdef GAP
        int code = Wire.endTransmission();
        GAP;
#else
        int code = Wire.endTransmission(false);
#endif
        int count = Wire.requestFrom(0x55, 2), low = Wire.read();
        unsigned long took = micros() - began;
        Serial.print(code), Serial.print(' '), Serial.print(count), Serial.print(' ');
        Serial.print(count ? (low | Wire.read() << 8) / 100 : low), Serial.print(' ');
        Serial.println(Wire.getWireTimeoutFlag());
        Serial.print("~took "), Serial.println(took);
        Wire.clearWireTimeoutFlag();
    }
    Serial.println("done");
}

void loop() {}
