// Printing, strings and arithmetic, which must come out alike on both routes.
#include <Arduino.h>

struct Limits {
    static const uint8_t ADDRESS = 0x55;
    static const int LOWEST = -40;
};
const char low[] PROGMEM = "SOC1", lower[] PROGMEM = "SOCF";
const char *const flags[] PROGMEM = {low, lower};
const uint16_t steps[] PROGMEM = {3000, 4200};
int answer() { return 42; }
int (*const calls[])() PROGMEM = {answer};

void setup()
{
    Serial.begin(115200);
    const float reals[] = {0, -0.0f, 1.005f, 2.675f, 0.125f, -0.004f, 3.7995f, 99999.99f, 4.3e9f, NAN, -INFINITY};
    for (float real : reals) {
        Serial.print(real), Serial.print(' '), Serial.print(real, 0), Serial.print(' ');
        Serial.print(real, 7), Serial.print(" ["), Serial.print(String(real, 0));
        Serial.println("] " + String(real, 3));
    }
    Serial.println(Limits::ADDRESS, HEX);
    Serial.println(String("limit ") + Limits::LOWEST + (String() += Limits::ADDRESS));
    Serial.println(-2L, HEX), Serial.println(255, 1), Serial.println(true), Serial.println('x');
    char text[40];
    Serial.println(strcpy_P(text, (const char *)pgm_read_word(flags + 1)));
    Serial.println(pgm_read_word(&steps[1]));
    Serial.println(((int (*)())pgm_read_word(&calls[0]))());
    Serial.println(dtostrf(-3.14159, 8, 3, text));

    volatile unsigned long before = 4294967000UL;
    long unsigned int after = before + 500;
    Serial.println(after), Serial.println(after - before), Serial.println((long)(before - after));
    Serial.println(sizeof(long)), Serial.println(sizeof(long long)), Serial.println(~0UL);
    snprintf(text, sizeof text, "%ld %08lX 100%%ld", (long)before, after);
    Serial.println(text);
    long parsed[2] = {0, 7};
    sscanf("-12", "%ld", parsed);
    Serial.println(parsed[0] + parsed[1]);

    Serial.println(round(2.6)), Serial.println(map(3700, 3000, 4200, 0, 100));
    Serial.println(map(before / 4000, 0, 10, 0, 5000));
    Serial.println(random(1000)), randomSeed(9), Serial.println(random(-50, 50));
    Serial.println(random(5, 5));
    String words = "  Full Charge ";
    words.trim(), words.replace("l", "LL"), words.remove(1, 1);
    Serial.println(words + words.indexOf('C') + words.substring(9, 3) + words.lastIndexOf("L"));
    Serial.println("done");
}

void loop() {}
