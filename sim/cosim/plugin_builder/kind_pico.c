/* Projects and drivers on the Raspberry Pi Pico SDK. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "sim/cosim/plugin_builder/arduino/long32.h"
#include "sim/cosim/plugin_builder/pico/missing.h"
#include "sim/cosim/plugin_builder/pico/project.h"

static const char *const left_out[] = {"pico-sdk", "pico_sdk", "pico-extras", NULL};

static bool mentions(const struct token *first, const struct token *last, const char *instruction)
{
    return memmem(first->text, (size_t)(last->text - first->text), instruction,
                  strlen(instruction));
}

/* Arm's instructions mean nothing to this computer's assembler. */
static void replace_assembly(struct tokens *tokens)
{
    for (struct token *token = tokens->items; token->length; token++) {
        if (!token_is_among(token, "asm __asm __asm__"))
            continue;
        struct token *opening = token + 1 + token_is_among(token + 1, "volatile __volatile__");
        struct token *closing = token_is(opening, "(") ? token_closing(opening) : NULL;
        bool names_a_symbol = opening == token + 1 && !token_is_among(token - 1, "; { } else");
        if (!closing || names_a_symbol)
            continue;
        tokens_remove(token, closing);
        token->replacement = mentions(token, closing, "\"wfi")   ? "pico_wait_for_interrupt()"
                             : mentions(token, closing, "\"wfe") ? "pico_wait_for_event(-1)"
                             : mentions(token, closing, "\"sev") ? "pico_send_event()"
                             : mentions(token, closing, "(\"\"")
                                 ? "(void)0"
                                 : "board_ignore(\"inline assembly\")";
    }
}

/* Reads byte for byte, since strings may be in any encoding. */
static bool rewrite(struct build *build, const char *path, bool narrows_long)
{
    FILE *in = fopen(path, "rb");
    if (!in)
        return fail(build->error, "%s: %s", path, strerror(errno));
    char *text = NULL;
    size_t size = 0;
    struct arena arena = {0};
    struct tokens tokens;
    struct output_file file;
    bool done =
        (getdelim(&text, &size, '\0', in) >= 0 || fail(build->error, "%s: cannot be read", path)) &&
        tokens_read(&tokens, text, build->headers, &arena, build->error) &&
        (!narrows_long || long32_apply(&tokens, &(struct paths){0}, &arena, build->error)) &&
        output_file_open(&file, path, build->error);
    if (done) {
        replace_assembly(&tokens);
        tokens_write(&tokens, text, file.stream);
    }
    fclose(in);
    free(text);
    arena_free(&arena);
    return done && output_file_commit(&file, build->error);
}

static bool compile_rewritten(struct build *build, const char *path, bool narrows_long)
{
    enum language language = sources_language(path);
    struct path unit = path_in(build->scratch.path, language == LANGUAGE_C ? "unit.i" : "unit.ii");
    build_begin_compiling(build, language);
    build_add_each(build, language == LANGUAGE_C ? "-E -xc" : "-E -xc++");
    build_add(build, "%s", path);
    build_add(build, "-o%s", unit.text);
    return build_run(build, path, "does not compile") && rewrite(build, unit.text, narrows_long) &&
           build_compile(build, unit.text, path);
}

static bool compile_sources(struct build *build, bool narrows_long, struct paths *supplied)
{
    const struct paths *code = &build->recipe->sources->code;
    build->objects.count = 0;
    for (size_t i = 0; i < code->count; i++) {
        while (!compile_rewritten(build, code->items[i], narrows_long))
            if (!pico_missing_learn(build, supplied))
                return false;
        fputs(build->messages, stderr);
    }
    return true;
}

static bool build_firmware(struct build *build)
{
    struct paths supplied = {0};
    if (!pico_missing_begin(build))
        return false;
    build->quiet = true;
    bool compiled = compile_sources(build, true, &supplied);
    /* C++ may have one function for `int` and another for `long`. */
    if (!compiled && text_matches(build->messages, "redefinition|overloaded|ambiguous", false)) {
        compiled = compile_sources(build, false, &supplied);
        if (compiled)
            fputs("bqsim: the code overloads on long, so long keeps 64 bits\n", stderr);
    }
    build->quiet = false;
    if (!compiled)
        fputs(build->messages, stderr);
    return compiled && build_link(build);
}

const struct project_kind pico_kind = {
    .name = "pico",
    .title = "the Pico SDK",
    .entry = "main()",
    /* In C, the calls that do nothing need no declaration. Pointers have 32 bits on the board. */
    .flags = "-DPICO_BUILD=1 -funsigned-char -w",
    .signs = INCLUDE_OF("pico/|pico\\.h|hardware/(i2c|gpio)\\.h"),
    .link_flags = "-Wl,--wrap=getchar",
    .left_out = left_out,
    .open_folder = pico_open_project,
    .build = build_firmware,
    .may_ignore = pico_may_ignore,
};
