// Prints a bq27500's voltage and current every five seconds.
#include <Wire.h>

const uint8_t GAUGE = 0x55, VOLTAGE = 0x08, AVERAGE_CURRENT = 0x14;

void setup()
{
    Serial.begin(115200);
    Wire.begin();
}

void loop()
{
    delay(5000);
    uint16_t voltage, current;
    if (readWord(VOLTAGE, voltage) && readWord(AVERAGE_CURRENT, current))
        Serial.println(String(voltage) + " mV, " + int16_t(current) + " mA");
    else
        Serial.println(F("The gauge does not answer"));
}

bool readWord(uint8_t command, uint16_t &value)
{
    delayMicroseconds(66); // the gauge needs the bus free for this long between packets
    Wire.beginTransmission(GAUGE);
    Wire.write(command);
    if (Wire.endTransmission(false) != 0 || Wire.requestFrom(GAUGE, 2) != 2)
        return false;
    uint8_t low = Wire.read();
    value = word(Wire.read(), low);
    return true;
}
