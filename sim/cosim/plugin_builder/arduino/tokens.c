#include "sim/cosim/plugin_builder/arduino/tokens.h"

#include <ctype.h>
#include <string.h>

struct reader {
    struct tokens *tokens;
    const char *adapter_folder;
    struct arena *arena;
    const char *file; /* NULL in code that is not the user's */
};

static bool is_word(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '$' || c & 0x80;
}

/* # 12 "file" 1 3, where 1 enters a file and 3 marks a system header, or a macro from one. */
static bool follow_marker(struct reader *reader, const char *line, size_t length)
{
    const char *open = memchr(line, '"', length), *close = memrchr(line, '"', length);
    if (length < 3 || !isdigit((unsigned char)line[2]) || open == close)
        return true;
    size_t flags_length = length - (size_t)(close - line);
    struct tokens *tokens = reader->tokens;
    reader->file = NULL;
    if (memchr(close, '3', flags_length) || open[1] == '<')
        return true;
    if (!tokens->files) {
        tokens->file_count++;
        reader->file = "";
        return true;
    }
    char *file = arena_array(reader->arena, (size_t)(close - open), 1), *to = file;
    if (!file)
        return false;
    for (const char *from = open + 1; from < close; from++)
        *to++ = *(from += *from == '\\');
    if (memchr(close, '1', flags_length))
        tokens->files[tokens->file_count++] = file;
    if (strncmp(file, reader->adapter_folder, strlen(reader->adapter_folder)) != 0)
        reader->file = file;
    return true;
}

static size_t quoted_length(const char *text, bool raw)
{
    if (raw) {
        char closing[24];
        snprintf(closing, sizeof closing, ")%.*s\"", (int)strcspn(text + 1, "("), text + 1);
        const char *end = strstr(text, closing);
        return end ? (size_t)(end - text) + strlen(closing) : 1;
    }
    size_t length = 1;
    while (text[length] && text[length] != text[0] && text[length] != '\n')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return text[length] == text[0] ? length + 1 : 1;
}

static struct token scan(const char *at, bool follows_r)
{
    struct token token = {TOKEN_OTHER, at, 1};
    if (isdigit((unsigned char)at[0]) || (at[0] == '.' && isdigit((unsigned char)at[1]))) {
        token.kind = TOKEN_NUMBER;
        while (is_word(at[token.length]) || at[token.length] == '.' ||
               (at[token.length] == '\'' && is_word(at[token.length + 1])))
            token.length++;
    } else if (is_word(at[0])) {
        token.kind = TOKEN_NAME;
        while (is_word(at[token.length]))
            token.length++;
    } else if (at[0] == '"' || at[0] == '\'') {
        token.kind = at[0] == '"' ? TOKEN_STRING : TOKEN_OTHER;
        token.length = quoted_length(at, at[0] == '"' && follows_r);
    } else {
        static const char *const pairs[] = {"::", "->", "==", "!=", "<=", "&&", "||", "|=",
                                            "&=", "^=", "+=", "-=", "<<", "++", "--"};
        for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
            if (at[0] == pairs[i][0] && at[1] == pairs[i][1])
                token.length = 2;
    }
    return token;
}

/* Only counts, until there is room. */
static bool read_all(struct reader *reader)
{
    struct tokens *tokens = reader->tokens;
    const char *text = tokens->text;
    tokens->count = tokens->file_count = 0;
    reader->file = NULL;
    for (const char *at = text; *at;) {
        if (*at == '#' && (at == text || at[-1] == '\n')) {
            size_t length = strcspn(at, "\n");
            if (!follow_marker(reader, at, length))
                return false;
            at += length;
        } else if (isspace((unsigned char)*at)) {
            at++;
        } else {
            struct token token = scan(at, at > text && at[-1] == 'R');
            token.file = reader->file;
            if (token.file && tokens->items)
                tokens->items[tokens->count] = token;
            tokens->count += token.file != NULL;
            at += token.length;
        }
    }
    return true;
}

bool tokens_read(struct tokens *tokens, const char *text, const char *adapter_folder,
                 struct arena *arena, struct error *error)
{
    *tokens = (struct tokens){text};
    struct reader reader = {tokens, adapter_folder, arena};
    read_all(&reader);
    struct token *all = arena_array(arena, tokens->count + 2 * TOKENS_MARGIN, sizeof *all);
    tokens->files = arena_array(arena, tokens->file_count + 1, sizeof *tokens->files);
    if (!all || !tokens->files)
        return fail(error, "out of memory");
    for (size_t i = 0; i < tokens->count + 2 * TOKENS_MARGIN; i++)
        all[i] = (struct token){TOKEN_OTHER, ""};
    tokens->items = all + TOKENS_MARGIN;
    return read_all(&reader) || fail(error, "out of memory");
}

bool token_is(const struct token *token, const char *text)
{
    return strncmp(text, token->text, token->length) == 0 && !text[token->length];
}

bool token_is_among(const struct token *token, const char *words)
{
    for (size_t length; *(words += strspn(words, " ")); words += length) {
        length = strcspn(words, " ");
        if (length == token->length && memcmp(words, token->text, length) == 0)
            return true;
    }
    return false;
}

struct token *token_closing(struct token *opening)
{
    int depth = 0;
    for (struct token *token = opening; token->length; token++) {
        depth += token_is_among(token, "( [ {") - token_is_among(token, ") ] }");
        if (depth == 0)
            return token == opening ? NULL : token;
    }
    return NULL;
}

void tokens_remove(struct token *first, const struct token *last)
{
    for (; first <= last; first++)
        first->replacement = "";
}

void tokens_write(const struct tokens *tokens, const char *from, FILE *out)
{
    for (const struct token *token = tokens->items; token->length; token++) {
        if (!token->replacement || token->text < from)
            continue;
        fwrite(from, 1, (size_t)(token->text - from), out);
        /* Padded, so that columns stay too. */
        fprintf(out, "%-*s", (int)token->length, token->replacement);
        from = token->text + token->length;
    }
    fputs(from, out);
}
