#include "sim/cosim/master/console.h"

#include <string.h>

#include "sim/base/support/buffer.h"
#include "sim/bench/wiring/bench.h"

enum { TAB_WIDTH = 8 };

/* An unfinished line counts too, since a prompt has no newline. */
static void look_for_phrases(struct console *console)
{
    const struct phrase_list *phrases = &session_scenario(console->session)->phrases;
    struct bench *bench = session_bench(console->session);
    struct host_output *output = &bench->host_output;
    console->unfinished[console->length] = '\0';
    if (!console->length || !phrases->count)
        return;
    struct buffer last_line = BUFFER_OVER(output->last_line);
    buffer_add(&last_line, "%s", console->unfinished);
    make_printable(output->last_line);
    for (unsigned i = 0; i < phrases->count; i++) {
        if (!output->has_phrase[i] && strstr(console->unfinished, phrases->texts[i])) {
            output->has_phrase[i] = true;
            bench->events |= BENCH_OUTPUT;
        }
    }
}

static void say(const struct console *console, char *line)
{
    struct bench *bench = session_bench(console->session);
    make_printable(line);
    bench_mark(bench, &(struct mark){MARK_NOTE, bench->now_ns, 0, "host", line});
    if (console->show)
        console->show(console->context, bench->now_ns, line);
}

static void end_line(struct console *console)
{
    look_for_phrases(console);
    console->length = 0;
    say(console, console->unfinished);
}

static void add_letter(struct console *console, char letter)
{
    if (console->length == CONSOLE_LINE_BYTES)
        end_line(console);
    console->unfinished[console->length++] = letter;
}

void console_print(struct console *console, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n') {
            end_line(console);
        } else if (text[i] == '\t') {
            do
                add_letter(console, ' ');
            while (console->length % TAB_WIDTH);
        } else if (text[i] != '\r' && text[i] != '\0') {
            add_letter(console, text[i]);
        }
    }
    look_for_phrases(console);
}

void console_flush(struct console *console)
{
    if (console->length)
        end_line(console);
}

/* It leaves an unfinished line whole, for the steps that look for it. */
void console_remark(struct console *console, char *line)
{
    say(console, line);
}
