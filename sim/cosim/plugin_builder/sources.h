/* The files that go into a plugin, and the API that they are written for. */
#pragma once

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

enum adapter { ADAPTER_NONE, ADAPTER_ARDUINO, ADAPTER_STM32 };
enum language { LANGUAGE_NONE, LANGUAGE_HEADER, LANGUAGE_C, LANGUAGE_CXX, LANGUAGE_SKETCH };
enum { SOURCES_MOST = 1000, SOURCE_LIMIT_BYTES = 64 << 20 };

struct paths {
    const char *items[SOURCES_MOST];
    size_t count;
};

/* A zeroed struct is empty. */
struct sources {
    struct paths code;    /* C and C++ */
    struct paths sketch;  /* its tabs, the main one first */
    struct paths folders; /* where headers are looked for */
    bool uses_arduino, uses_stm32;
};

enum language sources_language(const char *path);
/* Adds a file, or what a folder holds apart from examples, tests and a vendor's own code. */
bool sources_add(struct sources *sources, const char *path, struct arena *arena,
                 struct error *error);
