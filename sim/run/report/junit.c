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

struct test_case {
    const char *name;
    const char *problem; /* the element, "failure" or "error", or NULL if the case passed */
    const char *message;
    unsigned line; /* 0 if it is about the whole file */
    double wall_s;
};

static void write_case(FILE *stream, const struct scenario *scenario, struct test_case test)
{
    fputs("    <testcase", stream);
    write_attribute(stream, "classname", scenario->name);
    write_attribute(stream, "name", test.name);
    write_attribute(stream, "file", scenario->file);
    if (test.line)
        fprintf(stream, " line=\"%u\"", test.line);
    fprintf(stream, " time=\"%.3f\"", test.wall_s);
    if (!test.problem) {
        fputs("/>\n", stream);
        return;
    }
    fprintf(stream, ">\n      <%s", test.problem);
    write_attribute(stream, "message", test.message);
    fputc('>', stream);
    write_escaped(stream, test.message);
    fprintf(stream, "</%s>\n    </testcase>\n", test.problem);
}

/* It passed if `failure` is empty. */
static void write_step(FILE *stream, const struct scenario *scenario, const struct step *step,
                       const char *failure)
{
    char name[TEXT_SIZE];
    struct buffer text = BUFFER_OVER(name);
    buffer_add(&text, "line %u: %s", step->where.line, step->text);
    write_case(stream, scenario,
               (struct test_case){name, *failure ? "failure" : NULL, failure, step->where.line});
}

static void write_expectations(FILE *stream, const struct run_result *result)
{
    char failure[TEXT_SIZE];
    for (size_t i = 0; i < result->tally_count; i++) {
        struct buffer text = BUFFER_OVER(failure);
        if (result->tallies[i].failed_count)
            describe_failure(&text, &result->tallies[i]);
        write_step(stream, result->scenario, result->tallies[i].first->step, failure);
    }
    for (size_t i = 0; i < result->outcome->not_reached_count; i++) {
        struct buffer text = BUFFER_OVER(failure);
        describe_not_reached(&text, result, i);
        write_step(stream, result->scenario, result->outcome->not_reached[i], failure);
    }
}

/* What fails no case. */
static void write_remarks(FILE *stream, const char *rules, const struct advice_list *advice)
{
    if (!*rules && !advice->count)
        return;
    fputs("    <system-out>", stream);
    write_escaped(stream, rules);
    for (size_t i = 0; i < advice->count; i++) {
        fprintf(stream, "%s%s: ", i || *rules ? "\n" : "", advice->items[i].name);
        write_escaped(stream, advice->items[i].message);
    }
    fputs("</system-out>\n", stream);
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

    size_t failures = (size_t)outcome->stopped + rules_fail + outcome->not_reached_count;
    for (size_t i = 0; i < result->tally_count; i++)
        failures += result->tallies[i].failed_count > 0;
    begin_suite(stream, scenario,
                1 + result->strict + result->tally_count + outcome->not_reached_count, failures, 0,
                result->wall_s);
    write_case(stream, scenario,
               (struct test_case){"runs to its end", outcome->stopped ? "failure" : NULL,
                                  outcome->stop.text, .wall_s = result->wall_s});
    if (result->strict)
        write_case(stream, scenario,
                   (struct test_case){"breaks no rule", rules_fail ? "failure" : NULL, rules});
    write_expectations(stream, result);
    write_remarks(stream, rules_fail ? "" : rules, &outcome->advice);
    fputs("  </testsuite>\n", stream);
}

void junit_write_error(FILE *stream, const struct scenario *scenario, const char *message)
{
    begin_suite(stream, scenario, 1, 0, 1, 0);
    write_case(stream, scenario, (struct test_case){"runs to its end", "error", message});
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
