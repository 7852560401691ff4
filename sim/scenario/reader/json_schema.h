/* The key tables as a JSON Schema (draft-07), for editors. */
#pragma once

#include <jansson.h>

/* A new reference. NULL when memory runs out. */
json_t *scenario_json_schema(void);
