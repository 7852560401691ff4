/* The user's own tokens in the preprocessor's output, which can be replaced one by one. */
#pragma once

#include <stdio.h>

#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

enum token_kind { TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING, TOKEN_OTHER };

struct token {
    enum token_kind kind;
    const char *text; /* in the whole text, so not ended */
    size_t length;
    const char *file;
    const char *replacement; /* NULL keeps it */
};

enum { TOKENS_MARGIN = 8 };

struct tokens {
    const char *text;
    struct token *items; /* with TOKENS_MARGIN empty ones before and after */
    size_t count;
    const char **files; /* every file that was entered and is not the system's; some twice */
    size_t file_count;
};

/* Leaves out system headers, and files whose paths start with `adapter_folder`. */
bool tokens_read(struct tokens *tokens, const char *text, const char *adapter_folder,
                 struct arena *arena, struct error *error);
bool token_is(const struct token *token, const char *text);
/* Whether it is one of the words, which spaces part. */
bool token_is_among(const struct token *token, const char *words);
/* The bracket that closes this one, or NULL. */
struct token *token_closing(struct token *opening);
void tokens_remove(struct token *first, const struct token *last);
/* The whole text with its replacements, from `from` on. Lines keep their numbers. */
void tokens_write(const struct tokens *tokens, const char *from, FILE *out);
