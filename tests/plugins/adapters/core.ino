// Text, Wire's results and the IDE's prototypes, on a bq27500.
#include <Wire.h>

const char brace[] PROGMEM = "void decoy() {";
int early = twice(21);

void setup()
{
    Serial.begin(115200);
    Serial.println(String("early ") + early + ' ' + 2.5 + F(" ") + String(255, HEX));
    Serial.print(-1, HEX), Serial.print(' '), Serial.print(B00101, BIN), Serial.print(' ');
    Serial.print(byte(65)), Serial.print(' '), Serial.println(0.125, 2);
    delay(3000);
    Wire.begin();
    Serial.printf("probe %d", probe(0x55));
    Serial.printf(" %d\n", probe(0x56));
    Serial.printf("absent %d", (int)Wire.requestFrom(0x56, 2));
    Serial.printf(" %d\n", Wire.read());
    delay(1);
    Serial.printf("long read %d\n", (int)Wire.requestFrom(0x55, 40));
    Wire.beginTransmission(0x56);
    uint8_t block[33] = {};
    Serial.printf("long write %d\n", (int)Wire.write(block, sizeof block));
    report();
}

void loop() {}

int twice(int value) { return 2 * value; }

uint8_t probe(int address)
{
    delay(1);
    Wire.beginTransmission(address);
    return Wire.endTransmission();
}

struct Late { int value; };

#ifdef UNDEFINED
void report(Missing argument) {}
#else
void report() { show(Late{GIVEN}); }
#endif

static void show(Late late) { Serial.println(String("late ") + late.value); }
