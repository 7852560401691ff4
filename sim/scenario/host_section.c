#include "sim/scenario/host_section.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/scenario/part_names.h"
#include "sim/support/names.h"
#include "sim/support/resource.h"

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static const char *find_shipped(struct reader *reader, const struct node *node)
{
    char folder[PATH_MAX], text[PATH_MAX + sizeof "/*.so"];
    glob_t found = {0};
    if (resource_find("lib/bqsim/plugins", folder, reader->error)) {
        snprintf(text, sizeof text, "%s/*.so", folder);
        glob(text, 0, NULL, &found);
    }
    struct name_hint hint = name_hint_for(node->text);
    const char *path = NULL;
    for (size_t i = 0; i < found.gl_pathc && !path; i++) {
        snprintf(text, sizeof text, "%s", found.gl_pathv[i]);
        char *name = basename(found.gl_pathv[i]);
        name[strlen(name) - strlen(".so")] = '\0';
        if (names_equal(name, node->text))
            path = reader_text(reader, text);
        name_hint_offer(&hint, name);
    }
    if (!path)
        fail_at(reader->error, node->where, "'%.200s' is neither a file nor a shipped plugin%s",
                node->text, name_hint_text(&hint));
    globfree(&found);
    return path;
}

bool host_section_read_plugin(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    if (reader->caller_is_host)
        return fail_at(reader->error, node->key_where,
                       "the program that uses the library is the host; leave out 'plugin'");
    host->where = node->where;
    host->plugin = reader_path(reader, node);
    if (!host->plugin)
        return false;
    if (!is_file(host->plugin) && !strpbrk(node->text, "/\\."))
        host->plugin = find_shipped(reader, node);
    if (!host->plugin)
        return false;
    if (access(host->plugin, R_OK) != 0)
        return fail_at(reader->error, node->where, "%s: %s", host->plugin, strerror(errno));
    return is_file(host->plugin) ||
           fail_at(reader->error, node->where, "%s is not a file", host->plugin);
}

static bool needs_host_code(struct reader *reader, const struct node *node,
                            const struct host_plan *host)
{
    return host->plugin ||
           fail_at(reader->error, node->key_where, "'%s' needs a 'plugin' beside it", node->key);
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
    if (!needs_host_code(reader, node, host))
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

static bool read_wire(struct reader *reader, const struct node *node, struct host_wire *wire)
{
    struct error unused;
    wire->name = node->key;
    if (!node_text(node, reader->error))
        return false;
    if (find_end(reader, node->text, node->where, wire, reader->error))
        return true;
    if (find_end(reader, node->key, node->key_where, wire, &unused))
        fail_at(reader->error, node->key_where, "the host's pin comes first: write '%.80s: %s'",
                node->text, node->key);
    return false;
}

bool host_section_read_pins(struct reader *reader, const struct node *node, void *field)
{
    struct host_plan *host = field;
    if (!needs_host_code(reader, node, host) || !node_expect_map(node, reader->error))
        return false;
    if (node->count > MAX_HOST_WIRES)
        return fail_at(reader->error, node->key_where, "at most %d pins can be wired",
                       MAX_HOST_WIRES);
    for (; host->wire_count < node->count; host->wire_count++)
        if (!read_wire(reader, &node->items[host->wire_count], &host->wires[host->wire_count]))
            return false;
    return true;
}
