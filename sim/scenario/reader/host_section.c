#include "sim/scenario/reader/host_section.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/names/part_names.h"
#include "sim/base/support/names.h"
#include "sim/base/support/resource.h"
#include "sim/scenario/reader/avr_arguments.h"

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static int is_plugin(const struct dirent *entry)
{
    return fnmatch("*.so", entry->d_name, 0) == 0;
}

static const char *find_shipped(struct reader *reader, const struct node *node)
{
    char folder[PATH_MAX], text[PATH_MAX + NAME_MAX + sizeof "/.so"];
    struct dirent **entries = NULL;
    int count = 0;
    if (resource_find("lib/bqsim/plugins", folder, reader->error))
        count = scandir(folder, &entries, is_plugin, versionsort);
    struct name_hint hint = name_hint_for(node->text);
    const char *path = NULL;
    for (int i = 0; i < count && !path; i++) {
        char *name = entries[i]->d_name;
        snprintf(text, sizeof text, "%s/%s", folder, name);
        name[strlen(name) - strlen(".so")] = '\0';
        if (names_equal(name, node->text))
            path = reader_text(reader, text);
        name_hint_offer(&hint, name);
    }
    if (!path)
        fail_at(reader->error, node->where, "'%.200s' is neither a file nor a shipped plugin%s",
                node->text, name_hint_text(&hint));
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
    return path;
}

static bool become_host(struct reader *reader, const struct node *node, struct host_plan *host)
{
    if (reader->caller_is_host)
        return fail_at(reader->error, node->key_where,
                       "the program that uses the library is the host; leave out '%s'", node->key);
    if (host->plugin)
        return fail_at(reader->error, node->key_where, "give 'plugin' or 'avr', not both");
    host->where = node->where;
    return true;
}

static bool need_file(struct reader *reader, const struct node *node, const char *path)
{
    if (access(path, R_OK) != 0)
        return fail_at(reader->error, node->where, "%s: %s", path, strerror(errno));
    return is_file(path) || fail_at(reader->error, node->where, "%s is not a file", path);
}

bool host_section_read_plugin(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    if (!become_host(reader, node, host))
        return false;
    host->plugin = reader_path(reader, node);
    if (!host->plugin)
        return false;
    if (!is_file(host->plugin) && !strpbrk(node->text, "/\\."))
        host->plugin = find_shipped(reader, node);
    return host->plugin && need_file(reader, node, host->plugin);
}

static void set_avr_argument(struct host_plan *host, size_t index, const char *text,
                             struct location where)
{
    host->args[index - 1] = text;
    host->arg_places[index - 1] = where;
    if (index > host->arg_count)
        host->arg_count = index;
}

bool host_section_read_avr(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    char plugin[PATH_MAX];
    if (!become_host(reader, node, host))
        return false;
    const char *firmware = reader_path(reader, node);
    if (!firmware || !need_file(reader, node, firmware))
        return false;
    if (!resource_find("lib/bqsim/avr.so", plugin, reader->error))
        return fail_at(reader->error, node->key_where,
                       "this bqsim was built without its AVR plugin, lib/bqsim/avr.so; install "
                       "libsimavr-dev and libelf-dev, and build it again");
    host->is_avr = true;
    host->plugin = reader_text(reader, plugin);
    host->args = reader_array(reader, AVR_FIRST_PIN + MAX_HOST_WIRES, sizeof *host->args);
    host->arg_places =
        reader_array(reader, AVR_FIRST_PIN + MAX_HOST_WIRES, sizeof *host->arg_places);
    if (!host->plugin || !host->args || !host->arg_places)
        return false;
    set_avr_argument(host, AVR_FIRMWARE, firmware, node->where);
    set_avr_argument(host, AVR_MCU, "", node->where);
    set_avr_argument(host, AVR_CLOCK_HZ, "16000000", node->where);
    set_avr_argument(host, AVR_WIRE_SCL, "yes", node->where);
    set_avr_argument(host, AVR_WIRE_SDA, "yes", node->where);
    return true;
}

static bool need_beside(struct reader *reader, const struct node *node, bool has, const char *what)
{
    return has ||
           fail_at(reader->error, node->key_where, "'%s' needs %s beside it", node->key, what);
}

bool host_section_read_mcu(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    if (!need_beside(reader, node, host->is_avr, "an 'avr'") || !node_text(node, reader->error))
        return false;
    set_avr_argument(host, AVR_MCU, node->text, node->where);
    return true;
}

bool host_section_read_clock(struct reader *reader, const struct node *node, void *field)
{
    static const struct key clock = {"clock", "", AVR_CLOCK, .size = sizeof(double)};
    struct host_plan *host = field;
    double clock_hz;
    char text[32];
    if (!need_beside(reader, node, host->is_avr, "an 'avr'") ||
        !keys_read_row(reader, &clock, node, &clock_hz))
        return false;
    snprintf(text, sizeof text, "%.0f", clock_hz);
    const char *kept = reader_text(reader, text);
    set_avr_argument(host, AVR_CLOCK_HZ, kept, node->where);
    return kept != NULL;
}

/* At spaces, except inside quotes. */
static bool split_words(struct reader *reader, const struct node *node, struct host_plan *host)
{
    const char *from = node->text;
    char *to = reader_text(reader, from);
    host->args = reader_array(reader, strlen(from) / 2 + 1, sizeof *host->args);
    if (!to || !host->args)
        return false;
    while (*(from += strspn(from, " \t\n"))) {
        char quote = '\0';
        host->args[host->arg_count++] = to;
        for (; *from && (quote || !strchr(" \t\n", *from)); from++) {
            if (*from == quote)
                quote = '\0';
            else if (!quote && strchr("\"'", *from))
                quote = *from;
            else
                *to++ = *from;
        }
        *to++ = '\0';
        if (quote)
            return fail_at(reader->error, node->where,
                           "a %c is not closed; close it, or give the arguments as a list", quote);
    }
    return true;
}

bool host_section_read_args(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    struct node list;
    if (!need_beside(reader, node, host->plugin && !host->is_avr, "a 'plugin'"))
        return false;
    if (node->kind == NODE_SCALAR || node->kind == NODE_EMPTY)
        return split_words(reader, node, host);
    if (!reader_list(reader, node, &list))
        return false;
    host->args = reader_array(reader, list.count, sizeof *host->args);
    for (size_t i = 0; host->args && i < list.count; i++)
        host->args[host->arg_count++] = list.items[i].text;
    return host->args != NULL;
}

static bool find_end(const struct reader *reader, const char *name, struct location where,
                     struct host_wire *wire, struct error *error)
{
    return find_pin(reader->scope.part, reader->scope.interface, name, &wire->is_line, &wire->index,
                    where, error);
}

/* Only to choose which end of a bad wire to complain about. */
static bool looks_like_avr_pin(const char *name)
{
    return strlen(name) <= strlen("PD2") && strpbrk(name, "0123456789");
}

/* An AVR's pin names are known and differ from the gauge's, so either end may come first. */
static bool read_wire(struct reader *reader, const struct node *node, struct host_plan *host)
{
    struct host_wire *wire = &host->wires[host->wire_count];
    struct error unused;
    if (!node_text(node, reader->error))
        return false;
    bool reversed = !find_end(reader, node->text, node->where, wire, reader->error);
    if (reversed && !find_end(reader, node->key, node->key_where, wire, &unused))
        return host->is_avr && looks_like_avr_pin(node->text) &&
               find_end(reader, node->key, node->key_where, wire, reader->error);
    if (reversed && !host->is_avr)
        return fail_at(reader->error, node->key_where,
                       "the host's pin comes first: write '%.80s: %s'", node->text, node->key);
    wire->name = reversed ? node->text : node->key;
    if (host->is_avr)
        set_avr_argument(host, AVR_FIRST_PIN + host->wire_count, wire->name,
                         reversed ? node->where : node->key_where);
    if (host->is_avr && wire->is_line && wire->index != LINE_HDQ)
        set_avr_argument(host, wire->index == LINE_SCL ? AVR_WIRE_SCL : AVR_WIRE_SDA, "",
                         node->where);
    return true;
}

bool host_section_read_pins(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    if (!need_beside(reader, node, host->plugin, "a 'plugin' or an 'avr'") ||
        !node_expect_map(node, reader->error))
        return false;
    if (node->count > MAX_HOST_WIRES)
        return fail_at(reader->error, node->key_where, "at most %d pins can be wired",
                       MAX_HOST_WIRES);
    for (; host->wire_count < node->count; host->wire_count++)
        if (!read_wire(reader, &node->items[host->wire_count], host))
            return false;
    return true;
}
