#include "sim/cli/commands/command.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/cells/logs/log.h"

static const struct command_option help_option = {"--help", NULL, "show this help", 'h', false};

enum { MOST_OWN_OPTIONS = 24 };

/* A command whose list of options includes the log reader's. */
struct log_command {
    struct command command;
    struct command_option options[MOST_OWN_OPTIONS + LOG_OPTION_COUNT + 1];
    char names[LOG_OPTION_COUNT][32];
};

static const struct command *with_log_options(const struct command *command,
                                              struct log_command *copy)
{
    if (!command->reads_logs)
        return command;
    *copy = (struct log_command){.command = *command};
    size_t count = 0;
    for (; command->options && command->options[count].name && count < MOST_OWN_OPTIONS; count++)
        copy->options[count] = command->options[count];
    for (size_t i = 0; i < LOG_OPTION_COUNT; i++) {
        snprintf(copy->names[i], sizeof copy->names[i], "--%s", log_option_names[i]);
        copy->options[count + i] = (struct command_option){
            .name = copy->names[i], .value = log_option_argument(i), .help = log_option_help(i)};
    }
    copy->command.options = copy->options;
    copy->command.reads_logs = false;
    return &copy->command;
}

struct option_label {
    char text[64];
};

static struct option_label label_of(const struct command_option *option)
{
    struct option_label label;
    struct buffer buffer = BUFFER_OVER(label.text);
    if (option->letter)
        buffer_add(&buffer, "-%c, ", option->letter);
    buffer_add(&buffer, "%s", option->name);
    if (option->value)
        buffer_add(&buffer, " %s", option->value);
    return label;
}

/* The man page and the completion in sim/cli/package split a row at the two spaces. */
static void print_options(const struct command_option *options, FILE *stream)
{
    int width = (int)strlen(label_of(&help_option).text);
    for (const struct command_option *option = options; option && option->name; option++) {
        int length = (int)strlen(label_of(option).text);
        width = length > width ? length : width;
    }
    for (const struct command_option *option = options; option && option->name; option++)
        fprintf(stream, "  %-*s  %s\n", width, label_of(option).text, option->help);
    fprintf(stream, "  %-*s  %s\n", width, label_of(&help_option).text, help_option.help);
}

void command_print_help(const struct command *command, FILE *stream)
{
    struct log_command copy;
    command = with_log_options(command, &copy);
    fprintf(stream, "usage: bqsim %s %s\n\n%s.\n%s\nOptions:\n", command->name, command->usage,
            command->summary, command->details ? command->details : "");
    print_options(command->options, stream);
    fprintf(stream, "\nExample:\n  bqsim %s\n", command->example);
}

/* Sets `attached` to the value in "--name=VALUE" or "-oVALUE", else to NULL. */
static bool matches(const char *word, const struct command_option *option, const char **attached)
{
    *attached = NULL;
    if (word[1] != '-') {
        if (word[2])
            *attached = word + 2;
        return word[1] == option->letter && (option->value || !word[2]);
    }
    size_t length = strcspn(word, "=");
    if (word[length])
        *attached = word + length + 1;
    return length == strlen(option->name) && strncmp(word, option->name, length) == 0;
}

static const struct command_option *find_option(const struct command *command, const char *word,
                                                const char **attached)
{
    for (const struct command_option *option = command->options; option && option->name; option++)
        if (matches(word, option, attached))
            return option;
    return matches(word, &help_option, attached) ? &help_option : NULL;
}

static bool refuse_option(const struct command *command, const char *word, struct error *error)
{
    char name[80];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    struct name_hint hint = name_hint_for(name);
    for (const struct command_option *option = command->options; option && option->name; option++)
        name_hint_offer(&hint, option->name);
    name_hint_offer(&hint, help_option.name);
    return fail(error, "unknown option '%s'%s", name, name_hint_text(&hint));
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1];
}

/* Takes the option at words[*at], and moves `at` to the last word that it uses. */
static bool parse_option(const struct command *command, size_t count, char **words, size_t *at,
                         struct arguments *arguments, struct error *error)
{
    const char *value, *ignored;
    const struct command_option *option = find_option(command, words[*at], &value);
    if (!option)
        return refuse_option(command, words[*at], error);
    if (!option->value && value)
        return fail(error, "%s takes no value", option->name);
    if (option->value && !value && *at + 1 < count) {
        const char *next = words[*at + 1];
        if (!is_option(next) || !find_option(command, next, &ignored))
            value = words[++*at];
    }
    if (option->value && (!value || !*value))
        return fail(error, "%s needs a value: %s %s", option->name, option->name, option->value);
    if (option->value && !option->repeatable && arguments_has(arguments, option->name))
        return fail(error, "%s is given twice", option->name);
    arguments->given[arguments->given_count++] = (struct given_option){option, value};
    return true;
}

/*
 * Not getopt_long: it accepts abbreviations, which a new option would break, and it takes the next
 * option for a value that was forgotten. Undoing both needs all of the matching above.
 */
static bool parse(const struct command *command, size_t count, char **words,
                  struct arguments *arguments, struct error *error)
{
    bool options_ended = false;
    for (size_t at = 0; at < count; at++) {
        if (options_ended ||
            (command->has_texts && arguments->operand_count > 0 &&
             strcmp(words[at], help_option.name) != 0) ||
            !is_option(words[at]))
            arguments->operands[arguments->operand_count++] = words[at];
        else if (strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (!parse_option(command, count, words, &at, arguments, error))
            return false;
    }
    if (arguments_has(arguments, help_option.name))
        return true;
    if (arguments->operand_count < command->min_operands)
        return fail(error, "missing %s", command->operand);
    if (arguments->operand_count > command->max_operands)
        return fail(error, "unexpected argument '%s'", arguments->operands[command->max_operands]);
    return true;
}

enum exit_status command_main(const struct command *command, size_t count, char **words)
{
    struct log_command copy;
    command = with_log_options(command, &copy);
    struct arguments arguments = {.operands = calloc(count + 1, sizeof(const char *)),
                                  .given = calloc(count + 1, sizeof(struct given_option))};
    struct error error = {""};
    enum exit_status status = STATUS_BAD_INPUT;
    if (!arguments.operands || !arguments.given) {
        fputs("bqsim: out of memory\n", stderr);
    } else if (!parse(command, count, words, &arguments, &error)) {
        fprintf(stderr, "bqsim %s: %s\nusage: bqsim %s %s\n", command->name, error.text,
                command->name, command->usage);
    } else if (arguments_has(&arguments, help_option.name)) {
        command_print_help(command, stdout);
        status = STATUS_PASSED;
    } else {
        status = command->run(&arguments, &error);
        if (error.text[0])
            fprintf(stderr, "%s\n", error.text);
    }
    free(arguments.operands);
    free(arguments.given);
    return status;
}

static const struct given_option *find_given(const struct arguments *arguments, const char *name)
{
    for (size_t i = 0; i < arguments->given_count; i++)
        if (strcmp(arguments->given[i].option->name, name) == 0)
            return &arguments->given[i];
    return NULL;
}

bool arguments_has(const struct arguments *arguments, const char *name)
{
    return find_given(arguments, name) != NULL;
}

const char *arguments_value(const struct arguments *arguments, const char *name)
{
    const struct given_option *given = find_given(arguments, name);
    return given ? given->value : NULL;
}

bool arguments_duration(const struct arguments *arguments, const char *name, int64_t *ns,
                        struct error *error)
{
    const char *text = arguments_value(arguments, name);
    return !text || units_parse_duration(text, ns, (struct location){.file = name}, error);
}

bool arguments_unsigned(const struct arguments *arguments, const char *name, uint64_t *value,
                        struct error *error)
{
    const char *text = arguments_value(arguments, name);
    return !text || units_parse_unsigned(text, value, (struct location){.file = name}, error);
}
