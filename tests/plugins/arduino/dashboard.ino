// A gauge among libraries that are not there, used in the ways that sketches use them.
#include <Adafruit_I2CRegister.h>
#include <EEPROM.h>
#include <Json.h>
#include <Preferences.h>
#include <SPI.h>
#include <Screen.h>
#include <WiFi.h>
#include "secrets.h"

SCREEN_FONT_DECLARE(large);
Screen screen(128, 64, &Wire, -1);
JsonDocument<200> document;
const char *network = WIFI_NAME;
RTC_DATA_ATTR int boots;
struct { bool WiFi; } present;

ScreenHandler handler;
typedef void (*ScreenHandler)(int);
struct { const ScreenFont *font; } style = {&large};

class Events : public RadioCallbacks {
    void onConnect(RadioServer *server) override { server->stop(); }
};

void setup()
{
    Serial.begin(115200);
    SPI.begin();
    if (!screen.begin(SCREEN_INTERNAL, 0x3C))
        for (;;) {}
    WiFi.begin(network, WIFI_PASSWORD);
    while (WiFi.status() != WL_CONNECTED)
        delay(500);
    while (screen.touched())
        delay(1);
    switch (WiFi.getMode()) {
    case WIFI_AP:
    case WIFI_STA: return;
    }
    radio_config_t config = {.power = 3, .channel = {1, 2}};
    RadioServer *server = Radio::createServer(&config);
    server->setCallbacks(new Events());
    for (JsonPair pair : document.as<JsonObject>())
        Serial.println(pair.key().c_str());
    Serial.println("address [" + WiFi.localIP().toString() + network + "]");

    Adafruit_I2CDevice gauge(0x55);
    gauge.begin();
    delay(1000);
    uint16_t volts = Adafruit_BusIO_Register(&gauge, 0x08, 2).read(), kept = 0;
    document["cell"]["volts"] = volts;
    screen.setColor(volts < 3300 ? SCREEN_RED : volts);
    screen.print(screen.width() / 2 + 1.5);
    Serial.write(screen.read());
    Preferences settings;
    settings.begin("pack");
    Serial.println("capacity " + String(settings.getInt("mAh", 850)) + String(screen.id(), HEX));
    settings.putInt("mAh", 900);
    EEPROM.begin(16);
    EEPROM.put(4, volts);
    Serial.printf("boot %d at %lu s: %d0 mV\n", ++boots, millis() / 1000, (EEPROM.get(4, kept) + 5) / 10);
    esp_sleep_enable_timer_wakeup(60 * 1000000ULL);
    esp_deep_sleep_start();
}

void loop() { Serial.println("never"); }
