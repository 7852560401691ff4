/* The text under the parser, and what to tell a person about mistakes in it. */
#pragma once

#include <yaml.h>

#include "sim/base/support/error.h"

struct yaml_source {
    const char *file;
    char *text;
    size_t size;
    size_t characters, bytes; /* the last mark looked up: libyaml counts characters */
};

/* Copies the text, less the invisible characters that editors leave and YAML would trip over. */
bool yaml_source_open(struct yaml_source *source, const char *text, const char *file,
                      struct error *error);
void yaml_source_close(struct yaml_source *source);

const char *yaml_source_at(struct yaml_source *source, yaml_mark_t mark);
struct location yaml_source_location(const struct yaml_source *source, yaml_mark_t mark);

/* Puts the parser's error in plain words. Returns false. */
bool yaml_source_explain(struct yaml_source *source, const yaml_parser_t *parser,
                         struct error *error);
