// Reads a bq27000's VOLT through AVR port registers, then through Serial1.
struct Line {
    volatile uint8_t *mode, *input;
    uint8_t mask;
    Line(uint8_t pin)
        : mode(portModeRegister(digitalPinToPort(pin))),
          input(portInputRegister(digitalPinToPort(pin))), mask(digitalPinToBitMask(pin))
    {
        pinMode(pin, INPUT);
    }
} line(7);
volatile unsigned edges;

void pulse(unsigned low_us, unsigned high_us)
{
    *line.mode |= line.mask;
    _delay_us(low_us);
    *line.mode &= ~line.mask;
    _delay_us(high_us);
}

uint8_t readByPort(uint8_t address)
{
    pulse(250, 70);
    for (int i = 0; i < 8; i++)
        pulse(bitRead(address, i) ? 40 : 120, i == 7 ? 20 : 170);
    uint8_t value = 0;
    for (int i = 0; i < 8; i++) {
        for (unsigned tries = 1000; *line.input & line.mask;)
            if (--tries == 0)
                return 0xFF;
        delayMicroseconds(65);
        bitWrite(value, i, *line.input & line.mask);
        loop_until_bit_is_set(PIND, 7);
    }
    delay(1);
    return value;
}

uint8_t readByUart(uint8_t address)
{
    pulse(250, 70);
    Serial1.begin(57600, SERIAL_8N2);
    while (Serial1.available())
        Serial1.read();
    for (int i = 0; i < 8; i++)
        Serial1.write(bitRead(address, i) ? 0xFE : 0xC0);
    uint8_t heard[16] = {}, value = 0;
    Serial1.readBytes(heard, sizeof heard);
    for (int i = 0; i < 8; i++)
        bitWrite(value, i, heard[8 + i] >= 0xF8);
    delay(1);
    return value;
}

void setup()
{
    delay(4000);
    attachInterrupt(digitalPinToInterrupt(7), [] { edges++; }, FALLING);
    uint8_t low = readByPort(0x08);
    Serial.println(String("edges ") + edges);
    Serial.println(String("port ") + word(readByPort(0x09), low));
    low = readByUart(0x08);
    Serial.println(String("uart ") + word(readByUart(0x09), low));
}

void loop() { delay(1000); }
