// What Wire makes of refusals, long transfers, a stretch at 3 s and a stuck line from 5 s.
#include <Wire.h>

int point(int address, int command, bool stop = true)
{
    delay(1);
    Wire.beginTransmission(address);
    Wire.write(command);
    return Wire.endTransmission(stop);
}

void pointAt(unsigned long ms, const char *label)
{
    delay(ms - millis());
    int code = point(0x55, 0x08);
    Serial.printf("%s %d in %lu0 ms\n", label, code, (millis() - ms) / 10);
}

void setup()
{
    Serial.begin(115200);
    Wire.setClock(50000);
    Wire.begin();
    Serial.printf("clock %lu\n", Wire.getClock());
    Serial.printf("absent %d\n", point(0x31, 0));
    Serial.printf("refused %d\n", point(0x55, 0xF0));
    Serial.printf("held %d\n", point(0x31, 0, false));
    uint8_t block[300] = {};
    Wire.beginTransmission(0x31);
    Serial.printf("written %d\n", (int)Wire.write(block, sizeof block));
    Wire.endTransmission();
    point(0x55, 0x08, false);
    Wire.requestFrom(0x55, 2);
    int low = Wire.read();
    Serial.printf("volts %d\n", (word(Wire.read(), low) + 5) / 10);
    pointAt(2000, "stretched");
    pointAt(4000, "stuck");
}

void loop() { delay(1000); }
