#include "sim/scenario/dataflash/stored_data.h"

#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/names/part_names.h"
#include "sim/base/units/units.h"
#include "sim/base/yaml/node.h"
#include "sim/scenario/dataflash/hex.h"

enum { FORMAT = STORED_DATA_FORMAT, BYTES_IN_LINE = 32 };

static const char *const interfaces[] = {[BUS_I2C] = "i2c", [BUS_HDQ] = "hdq"};

struct subclass_key {
    char text[8];
};

static struct subclass_key key_of(const struct part *part, const struct subclass *subclass)
{
    struct subclass_key key;
    if (part->family->stores_by_address)
        snprintf(key.text, sizeof key.text, "0x%04X", subclass->start);
    else
        snprintf(key.text, sizeof key.text, "%u", subclass->id);
    return key;
}

void stored_data_write(FILE *stream, const struct chip *chip, const struct chip_setup *setup)
{
    const struct part *part = chip->part;
    fprintf(
        stream,
        STORED_DATA_TITLE
        "format: %d\npart: %s\ninterface: %s\ndevice-type: 0x%04X\nfirmware: 0x%04X\nsubclasses:\n",
        FORMAT, part->name, interfaces[setup->interface], setup->identity.device_type,
        setup->identity.firmware);
    for (size_t i = 0; i < part->subclass_count; i++) {
        const struct subclass *subclass = &part->subclasses[i];
        if (!subclass_is_writable(subclass))
            continue;
        fprintf(stream, "  %s: # %s", key_of(part, subclass).text, subclass->name);
        for (unsigned offset = 0; offset < subclass->size; offset++)
            fprintf(stream, "%s %02X", offset % BYTES_IN_LINE ? "" : "\n   ",
                    part->family->ops->stored(chip, subclass->id,
                                              (uint16_t)(subclass->start + offset)));
        fputc('\n', stream);
    }
}

static const struct node *scalar(const struct node *map, const char *key, struct error *error)
{
    const struct node *node = node_require(map, key, error);
    return node && node_text(node, error) ? node : NULL;
}

static bool read_word(const struct node *map, const char *key, uint16_t *word, struct error *error)
{
    const struct node *node = scalar(map, key, error);
    int64_t value;
    if (!node || !units_parse_integer(node->text, 0, UINT16_MAX, &value, node->where, error))
        return false;
    *word = (uint16_t)value;
    return true;
}

static uint8_t *read_subclass(const struct node *map, const char *key,
                              const struct subclass *subclass, struct arena *memory,
                              struct error *error)
{
    const struct node *node = scalar(map, key, error);
    if (!node)
        return NULL;
    uint8_t *bytes = arena_array(memory, subclass->size + (size_t)UINT8_MAX, 1); /* it may grow */
    const char *rest = node->text;
    unsigned count = 0;
    uint32_t value;
    for (; bytes && count < subclass->size && strcspn(rest, " ") == 2 &&
           hex_parse(rest, 2, UINT8_MAX, &value);
         count++) {
        bytes[count] = (uint8_t)value;
        rest += 2 + strspn(rest + 2, " ");
    }
    if (count == subclass->size && !*rest)
        return bytes;
    fail_at(error, node->where, "subclass %s must be %u bytes in hex", key, subclass->size);
    return NULL;
}

static bool read_heading(const struct node *root, struct stored_data *data, uint16_t *format,
                         struct error *error)
{
    if (!read_word(root, "format", format, error))
        return false;
    if (*format > FORMAT)
        return fail_at(error, node_find(root, "format")->where,
                       "this file has format %u, and needs a newer bqsim; this one reads format %d",
                       *format, FORMAT);
    const struct node *part = scalar(root, "part", error);
    data->part = part ? find_part(part->text, part->where, error) : NULL;
    const struct node *interface = data->part ? scalar(root, "interface", error) : NULL;
    unsigned bus;
    if (!interface || !node_choose(interface, interfaces, COUNT_OF(interfaces), &bus, error))
        return false;
    data->interface = bus;
    return read_word(root, "device-type", &data->device_type, error) &&
           read_word(root, "firmware", &data->firmware, error);
}

bool stored_data_read(const char *path, struct arena *memory, struct stored_data *data,
                      struct error *error)
{
    *data = (struct stored_data){0};
    const struct node *root = tree_read(memory, path, error);
    uint16_t format;
    if (!root || !node_expect_map(root, error) || !read_heading(root, data, &format, error))
        return false;
    const struct node *map = node_require(root, "subclasses", error);
    if (!map || !node_expect_map(map, error))
        return false;
    const struct part *part = data->part;
    bool is_former = format < FORMAT && part->former;
    uint8_t *subclasses[SUBCLASS_IDS] = {0};
    for (unsigned id = 0; id < SUBCLASS_IDS; id++) {
        const struct subclass *subclass =
            is_former ? part_former_subclass(part, id) : part_subclass(part, id);
        if (!subclass || !subclass_is_writable(subclass))
            continue;
        subclasses[id] = read_subclass(map, key_of(part, subclass).text, subclass, memory, error);
        if (!subclasses[id])
            return false;
        if (part_subclass(part, id))
            data->subclasses[id] = subclasses[id];
    }
    if (is_former)
        part->former->upgrade(subclasses);
    return true;
}
