// Writes without a stop, the C library's sleeps, and an endless loop, on a bq27500.
#include <Wire.h>
#include <unistd.h>

int point(int address, int command)
{
    Wire.beginTransmission(address);
    Wire.write(command);
    return Wire.endTransmission(false);
}

void setup()
{
    sleep(3);
    usleep(250000);
    Serial.printf("slept %u\n", millis());
    Wire.begin();
    Serial.printf("absent %d\n", point(0x56, 0x08));
    Serial.printf("refused %d\n", point(0x55, 0xF0));
    Serial.printf("taken %d", point(0x55, 0x08));
    delay(1);
    Serial.printf(", clock %d\n", digitalRead(SCL));
    Wire.requestFrom(0x55, 2, false);
    int low = Wire.read();
    Serial.printf("volts %d\n", word(Wire.read(), low));
    Wire.end();
    Serial.printf("freed %d\n", digitalRead(SCL));
    attachInterrupt(digitalPinToInterrupt(SCL), [] { Serial.println("woken"); }, FALLING);
    while (1);
}

void loop() {}
