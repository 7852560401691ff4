// What calls cost, and when a bq27542-G1 answers on HDQ.
#include <util/atomic.h>

#define TIME(label, call)                                                                          \
    do {                                                                                           \
        uint32_t began = micros();                                                                 \
        for (int i = 0; i < 160; i++)                                                              \
            call;                                                                                  \
        Serial.println(String(label) + (micros() - began) / 10);                                   \
    } while (0)

void pulse(unsigned low_us, unsigned high_us)
{
    pinMode(7, OUTPUT);
    delayMicroseconds(low_us);
    pinMode(7, INPUT);
    delayMicroseconds(high_us);
}

uint32_t nextFall()
{
    while (!(PIND & _BV(PD7))) {}
    while (PIND & _BV(PD7)) {}
    return micros();
}

void setup()
{
    delay(4000);
    TIME("read cycles ", digitalRead(7));
    TIME("write cycles ", digitalWrite(7, LOW));
    TIME("mode cycles ", pinMode(7, INPUT));
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        pulse(250, 70);
        for (int i = 0; i < 7; i++)
            pulse(120, 100);
        uint32_t asked = micros();
        pulse(120, 10);
        uint32_t first = nextFall(), second = nextFall();
        Serial.println(String("response ") + (first - asked) + ", bit " + (second - first));
        Serial.println(String("inside ") + SREG);
    }
    Serial.println(String("outside ") + SREG);
}

void loop() { delay(1000); }
