/*
 * Makes a file compile without the headers that bqsim lacks, such as esp_wifi.h. The compiler's
 * errors say what to do. An unknown type becomes a number, any member of it reads 0, an unknown
 * constant gets a value of its own, and a statement that still has an error is taken out.
 */
#pragma once

#include "sim/cosim/plugin_builder/arduino/tokens.h"
#include "sim/cosim/plugin_builder/paths.h"

/* What is never ignored, in any letter case. */
#define GAUGE_NAMES                                                                                \
    "bq2[67]|fuel.?gauge|(^|[^a-z0-9_])(app_main|i2c_(master|bus|dev|new|cmd|driver|param))"
/* ESP-IDF's own names, of which the headers that bqsim has lack some. */
#define SDK_NAMES                                                                                  \
    "^(esp|ESP|ets|gpio|GPIO|rtc|RTC|heap_caps|MALLOC_CAP|CONFIG|SOC)_|^(config|port|v|x|ux|pv|"   \
    "ul)[A-Z]|^i2c_(filter|reset)_"

struct repairs {
    struct tokens *tokens;
    struct arena *arena;
    bool is_cxx, lacks_headers;
    struct paths names, declarations;
    struct paths ignored; /* for the run to list */
};

/* The whole file. In a probe, each token's line number is its index. */
void repairs_write(const struct repairs *repairs, bool as_probe, FILE *out);
/* Takes the messages for a probe; false if they call for nothing new. */
bool repairs_learn(struct repairs *repairs, const char *messages);
