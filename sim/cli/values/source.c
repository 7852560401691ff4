#include "sim/cli/values/source.h"

#include <string.h>
#include <sys/stat.h>

#include "models/chips/catalog.h"
#include "models/chips/command_layer/commands.h"
#include "sim/base/text/text.h"
#include "sim/scenario/dataflash/flashstream.h"

enum { LARGEST_FILE = 16 << 20, LONGEST_PART_NAME = 40 };
enum kind { KIND_RUN, KIND_GG, KIND_FLASHSTREAM };

static enum kind kind_of(const char *path)
{
    struct stat status;
    const char *extension = strrchr(path, '.') ? strrchr(path, '.') : "";
    if ((stat(path, &status) == 0 && S_ISDIR(status.st_mode)) || !strcasecmp(extension, ".yaml"))
        return KIND_RUN;
    return strcasecmp(extension, ".csv") == 0 || strcasecmp(extension, ".gg") == 0
               ? KIND_GG
               : KIND_FLASHSTREAM;
}

static const struct part *image_part(const char *text)
{
    static const char heading[] = "; A golden image for the ";
    const char *name = strstr(text, heading);
    char copy[LONGEST_PART_NAME];
    if (!name)
        return NULL;
    name += strlen(heading);
    snprintf(copy, sizeof copy, "%.*s", (int)strcspn(name, " ,\n"), name);
    return part_named(copy);
}

bool value_source_part(const char *path, struct arena *memory, const struct part **part,
                       struct error *error)
{
    struct stored_data data;
    struct gg_file file;
    const char *text;
    switch (kind_of(path)) {
    case KIND_RUN:
        *part = stored_data_read(path, memory, &data, error) ? data.part : NULL;
        return *part != NULL;
    case KIND_GG:
        if (!gg_file_read(path, memory, &file, error))
            return false;
        *part = gg_file_part(&file);
        return true;
    default:
        text = text_read_file(path, LARGEST_FILE, NULL, memory, error);
        *part = text ? image_part(text) : NULL;
        return text != NULL;
    }
}

/* Returns whether the part stores that byte. */
static bool give(struct value_source *source, const struct part *part, unsigned id, unsigned offset,
                 uint8_t byte)
{
    struct subclass subclass = stored_data_subclass(part, id);
    if (offset - subclass.start >= subclass.size)
        return false;
    source->bytes[id][offset - subclass.start] = byte;
    source->given[id][offset - subclass.start] = true;
    return true;
}

static bool read_run(struct value_source *source, const struct part *part, struct arena *memory,
                     struct error *error)
{
    struct stored_data data;
    if (!stored_data_read(source->path, memory, &data, error))
        return false;
    if (data.part != part)
        return fail(error, "%s: this is a run of the %s, not of the %s", source->path,
                    data.part->name, part->name);
    for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
        struct subclass subclass = stored_data_subclass(part, id);
        for (unsigned i = 0; data.subclasses[id] && i < subclass.size; i++)
            give(source, part, id, subclass.start + i, data.subclasses[id][i]);
    }
    return true;
}

static bool read_gg(struct value_source *source, const struct part *part, struct arena *memory,
                    struct error *error)
{
    struct gg_import *import = &source->import;
    *import =
        (struct gg_import){.scope = {part, part->sense_ohm, 1}, .memory = memory, .error = error};
    if (!gg_import_file(import, source->path))
        return false;
    for (size_t i = 0; i < import->count; i++) {
        const struct setting *setting = &import->settings[i];
        unsigned id = setting->parameter->subclass, start = stored_data_subclass(part, id).start;
        for (unsigned at = setting->parameter->offset;
             source->bytes[id] && at < setting_end(setting); at++)
            give(source, part, id, at,
                 settings_applied(setting, 1, id, at, source->bytes[id][at - start]));
    }
    return true;
}

/* The registers through which a host writes stored data, as a file's commands leave them. */
struct window {
    unsigned select, data, checksum; /* their addresses; `select` is two bytes */
    uint8_t selected[2], bytes[BLOCK_SIZE];
    bool is_selected, written[BLOCK_SIZE];
};

static void commit(struct value_source *source, const struct part *part, struct window *window)
{
    const uint8_t *selected = window->selected;
    for (unsigned i = 0; window->is_selected && i < BLOCK_SIZE; i++) {
        if (window->written[i] && !part->family->stores_by_address)
            give(source, part, selected[0], selected[1] * (unsigned)BLOCK_SIZE + i,
                 window->bytes[i]);
        else if (window->written[i])
            for (size_t j = 0; j < part->subclass_count; j++)
                give(source, part, part->subclasses[j].id, selected[0] + 256U * selected[1] + i,
                     window->bytes[i]);
    }
}

static bool read_flashstream(struct value_source *source, const struct part *part,
                             struct arena *memory, struct error *error)
{
    const struct block_protocol *blocks = part->protocol->blocks;
    const struct mac_protocol *mac = part->protocol->mac;
    struct flashstream stream;
    if (!part->subclass_count)
        return fail(error, "%s: the %s takes no FlashStream file", source->path, part->name);
    if (!flashstream_read(source->path, BUS_I2C, memory, &stream, error))
        return false;
    struct window window = part->family->stores_by_address
                               ? (struct window){mac->address, mac->data, mac->checksum}
                               : (struct window){blocks->subclass, blocks->data, blocks->checksum};
    for (size_t i = 0; i < stream.count; i++) {
        const struct flash_command *command = &stream.commands[i];
        if (command->action != FLASH_WRITE || command->device == ROM_I2C_ADDRESS)
            continue;
        for (unsigned j = 0, at = command->address; j < command->count; j++, at++) {
            if (at - window.select < sizeof window.selected) {
                window.selected[at - window.select] = command->bytes[j];
                window.is_selected |= at == window.select;
                memset(window.written, false, sizeof window.written);
            } else if (at - window.data < BLOCK_SIZE) {
                window.bytes[at - window.data] = command->bytes[j];
                window.written[at - window.data] = true;
            } else if (at == window.checksum) {
                commit(source, part, &window);
            }
        }
    }
    return true;
}

bool value_source_read(const char *path, const struct part *part, struct arena *memory,
                       struct value_source *source, struct error *error)
{
    *source = (struct value_source){.path = path};
    for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
        size_t size = stored_data_subclass(part, id).size;
        if (size && (!(source->bytes[id] = arena_array(memory, size, 1)) ||
                     !(source->given[id] = arena_array(memory, size, sizeof(bool)))))
            return fail(error, "out of memory");
    }
    enum kind kind = kind_of(path);
    if (!(kind == KIND_RUN  ? read_run
          : kind == KIND_GG ? read_gg
                            : read_flashstream)(source, part, memory, error))
        return false;
    for (unsigned id = 0; id < SUBCLASS_IDS; id++)
        if (source->given[id] &&
            memchr(source->given[id], true, stored_data_subclass(part, id).size))
            return true;
    return fail(error, "%s: this gives none of the %s's stored values%s", path, part->name,
                kind == KIND_RUN ? "; run its scenario again"
                                 : "; what a file writes in ROM mode cannot be read");
}
