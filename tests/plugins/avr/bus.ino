// Wire's results and times on a bq27542-G1. A line that starts with ~ holds a time in microseconds.
#include <Arduino.h>
#include <Wire.h>

void show(const char *what, long value)
{
    Serial.print(what), Serial.print(' '), Serial.println(value);
    Serial.flush();
}

uint8_t point(uint8_t address, uint8_t command, bool stop)
{
    Wire.beginTransmission(address);
    Wire.write(command);
    return Wire.endTransmission(stop);
}

void timeRead(const char *what, int count)
{
    unsigned long began = micros();
    point(0x55, 0x08, false);
    Wire.requestFrom(0x55, count);
    show(what, micros() - began);
}

void setup()
{
    Serial.begin(115200);
    delay(2000);
    Wire.begin();
    timeRead("~word", 2);
    timeRead("~block", 20);
    Wire.setClock(300000);
    timeRead("~fast", 20);
    Wire.setClock(10000);
    timeRead("~wrapped", 20);
    Wire.begin();
    timeRead("~begun", 2);

    show("absent", point(0x31, 0, true));
    show("refused", point(0x55, 0xF0, false));
    show("nothing", Wire.requestFrom(0x31, 2)), show("byte", Wire.read());
    show("capped", Wire.requestFrom(0x55, 40, 0x04, 1, true)), show("left", Wire.available());
    show("narrowed", Wire.requestFrom(0x55, 258));
    show("stray", Wire.write(7));
    uint8_t block[40] = {};
    Wire.beginTransmission(0x31);
    show("written", Wire.write(block, sizeof block)), show("more", Wire.write(1));
    show("error", Wire.getWriteError()), show("ended", Wire.endTransmission());
    show("again", Wire.endTransmission());

    pinMode(SCL, OUTPUT), digitalWrite(SCL, LOW);
    show("overridden", point(0x55, 0x08, true));
    pinMode(SCL, INPUT);
    Wire.end();
    show("after end", point(0x55, 0x08, true));

    unsigned long began = micros();
    Serial.print("~");
    Serial.print(began > 0 ? 3812 : 0);
    show("printing", micros() - began);
    began = micros();
    delayMicroseconds(20000);
    show("~overflowed", micros() - began);
    Serial.println("done");
}

void loop() {}
