#include "sim/run/report/junit.h"

#include <string.h>

#include "sim/base/support/utf8.h"

enum { TEXT_SIZE = 4096 };

static void write_escaped(FILE *stream, const char *text)
{
    for (size_t length; *text; text += length ? length : 1) {
        length = utf8_printable_length(text);
        if (!length)
            fputc('?', stream);
        else if (strchr("<>&\"", *text))
            fputs(*text == '<'   ? "&lt;"
                  : *text == '>' ? "&gt;"
                  : *text == '&' ? "&amp;"
                                 : "&quot;",
                  stream);
        else
            fwrite(text, 1, length, stream);
    }
}

static void write_attribute(FILE *stream, const char *name, const char *value)
{
    fprintf(stream, " %s=\"", name);
    write_escaped(stream, value);
    fputc('"', stream);
}

static void begin_suite(FILE *stream, const struct scenario *scenario, size_t tests,
                        size_t failures, size_t errors, double wall_s)
{
    fputs("  <testsuite", stream);
    write_attribute(stream, "name", scenario->name);
    write_attribute(stream, "file", scenario->file);
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n", tests,
            failures, errors, wall_s);
}

/* `problem` is the element, "failure" or "error", or NULL if the case passed. */
static void write_case(FILE *stream, const struct scenario *scenario, const char *name,
                       const char *problem, const char *message)
{
    fputs("    <testcase", stream);
    write_attribute(stream, "classname", scenario->name);
    write_attribute(stream, "name", name);
    if (!problem) {
        fputs("/>\n", stream);
        return;
    }
    fprintf(stream, ">\n      <%s", problem);
    write_attribute(stream, "message", message);
    fputc('>', stream);
    write_escaped(stream, message);
    fprintf(stream, "</%s>\n    </testcase>\n", problem);
}

static void write_expectation(FILE *stream, const struct scenario *scenario,
                              const struct expectation_tally *tally)
{
    char name[TEXT_SIZE], message[TEXT_SIZE];
    struct buffer name_text = BUFFER_OVER(name), message_text = BUFFER_OVER(message);
    buffer_add(&name_text, "line %u: %s", tally->first->step->where.line, tally->first->step->text);
    if (tally->failed_count)
        describe_failure(&message_text, tally);
    write_case(stream, scenario, name, tally->failed_count ? "failure" : NULL, message);
}

static void describe_rules(struct buffer *text, const struct violations *violations)
{
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        const struct violation *violation = &violations->by_rule[rule];
        if (!violation->count)
            continue;
        buffer_add(text, "%s", text->length ? " | " : "");
        describe_violation(text, rule, violation);
        buffer_add(text, ": %s", violation->messages[0]);
    }
}

void junit_write_suite(FILE *stream, const struct run_result *result)
{
    const struct scenario *scenario = result->scenario;
    const struct outcome *outcome = result->outcome;
    char rules[TEXT_SIZE];
    struct buffer rules_text = BUFFER_OVER(rules);
    describe_rules(&rules_text, outcome->violations);
    bool rules_fail = result->strict && violations_blame_host(outcome->violations);

    size_t failures = (size_t)outcome->stopped + rules_fail;
    for (size_t i = 0; i < result->tally_count; i++)
        failures += result->tallies[i].failed_count > 0;
    begin_suite(stream, scenario, 1 + result->strict + result->tally_count, failures, 0,
                result->wall_s);
    write_case(stream, scenario, "runs to its end", outcome->stopped ? "failure" : NULL,
               outcome->stop.text);
    if (result->strict)
        write_case(stream, scenario, "breaks no rule", rules_fail ? "failure" : NULL, rules);
    for (size_t i = 0; i < result->tally_count; i++)
        write_expectation(stream, scenario, &result->tallies[i]);
    if (rules[0] && !rules_fail) {
        fputs("    <system-out>", stream);
        write_escaped(stream, rules);
        fputs("</system-out>\n", stream);
    }
    fputs("  </testsuite>\n", stream);
}

void junit_write_error(FILE *stream, const struct scenario *scenario, const char *message)
{
    begin_suite(stream, scenario, 1, 0, 1, 0);
    write_case(stream, scenario, "runs to its end", "error", message);
    fputs("  </testsuite>\n", stream);
}

void junit_begin(FILE *stream)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"bqsim\">\n", stream);
}

void junit_end(FILE *stream)
{
    fputs("</testsuites>\n", stream);
}
