/* What the rest of the adapter needs of FreeRTOS. */
#pragma once

#include "freertos_api.h"

#ifdef __cplusplus
extern "C" {
#endif

/* False until the sketch uses FreeRTOS, which only an ESP32's can. */
bool tasks_exist(void);
/* Wire and Wire1 are each one task's, from beginTransmission to the stop. */
void tasks_hold_wire(bool second, bool held);
/* For a restart. */
void tasks_end(void);

#ifdef __cplusplus
}
#endif
