#include "sim/cli/sweep/rerun.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "sim/base/support/utf8.h"

static bool is_printable(const char *word)
{
    for (size_t length; *word; word += length)
        if (!(length = utf8_printable_length(word)))
            return false;
    return true;
}

static void write_word(FILE *stream, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+./=,:@%";
    if (!word[strspn(word, plain)]) {
        fputs(word, stream);
        return;
    }
    /* $'...' spells out what must not reach a terminal. */
    bool printable = is_printable(word);
    fputs(printable ? "'" : "$'", stream);
    for (; *word; word++) {
        if (!printable && *word != ' ' && !strchr(plain, *word))
            fprintf(stream, "\\%03o", (unsigned char)*word);
        else if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    }
    fputc('\'', stream);
}

char *rerun_command(const struct plan *plan, size_t run, uint64_t seed)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    fputs(plan->file[0] == '-' ? "bqsim run ./" : "bqsim run ", stream);
    write_word(stream, plan->file);
    for (size_t i = 0; i < plan->setting_count; i++) {
        fputs(" --set ", stream);
        write_word(stream, plan->settings[i]);
    }
    for (size_t i = 0; i < plan->axis_count; i++) {
        if (plan->axes[i].is_seed)
            continue;
        fputs(" --set ", stream);
        write_word(stream, plan_value(plan, plan_combination_of(plan, run), i)->assignment);
    }
    fprintf(stream, " --seed %" PRIu64 "%s", seed, plan->strict ? " --strict" : "");
    fclose(stream);
    return text;
}
