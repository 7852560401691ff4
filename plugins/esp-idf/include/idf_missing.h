/* Stands for each header that is missing, with what ESP-IDF's own usually bring along. */
#pragma once

#include <errno.h>
#include <sys/time.h>
#include <time.h>

#include "idf_core.h"
