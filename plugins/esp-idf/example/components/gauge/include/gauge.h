#pragma once

#include "esp_err.h"

esp_err_t gauge_open(int sda, int scl);
esp_err_t gauge_read_voltage(uint16_t *mv);
