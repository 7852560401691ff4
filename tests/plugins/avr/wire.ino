// Reads the voltage once a second, and prints what Wire makes of each transfer.
#include <Arduino.h>
#include <Wire.h>

void setup()
{
    Serial.begin(115200);
    Wire.begin();
    delay(2000);
    Wire.beginTransmission(0x2A);
    Serial.print("stranger ");
    Serial.println(Wire.endTransmission());
}

void loop()
{
    unsigned long start_us = micros();
    Wire.beginTransmission(0x55);
    Wire.write(0x08);
    uint8_t status = Wire.endTransmission(false);
    if (status == 0 && Wire.requestFrom(0x55, 2) == 2) {
        unsigned long took_us = micros() - start_us;
        unsigned low = Wire.read();
        Serial.print(low | Wire.read() << 8);
        Serial.print(" mV in ");
        Serial.print(took_us);
        Serial.println(took_us > 50000 ? " us, stretched" : " us");
    } else {
        Serial.print("error ");
        Serial.println(status);
    }
    delay(1000);
}
