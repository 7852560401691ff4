/* simavr's own loaders drop sections that they do not know, and pass over a damaged record. */
#include "plugins/avr/firmware.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <sim_hex.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/text/text.h"

/* Where the GNU tools put each memory. Fuses, lock bits and the signature come last. */
enum { EEPROM_ADDRESS = 0x810000, FUSE_ADDRESS = 0x820000 };

/* avr-libc's note has six words of memory sizes, a table of two, and then "\0name\0". */
enum { NOTE_NAME_OFFSET = 8 * 4 + 1 };

enum record_type { RECORD_DATA, RECORD_END, RECORD_SEGMENT, RECORD_LINEAR = 4, RECORD_LAST };
enum { RECORD_HEAD_BYTES = 4, LONGEST_RECORD_BYTES = RECORD_HEAD_BYTES + UINT8_MAX + 1 };

static bool store(struct firmware *firmware, uint64_t address, const void *bytes, size_t count,
                  struct location where, struct error *error)
{
    if (!count || address >= FUSE_ADDRESS)
        return true;
    bool in_eeprom = address >= EEPROM_ADDRESS;
    uint64_t offset = in_eeprom ? address - EEPROM_ADDRESS : address;
    uint32_t *used = in_eeprom ? &firmware->eeprom_bytes : &firmware->flash_bytes;
    if (offset + count > (in_eeprom ? sizeof firmware->eeprom : sizeof firmware->flash))
        return fail_at(error, where, "the data at 0x%X does not fit in any AVR", (unsigned)address);
    memcpy((in_eeprom ? firmware->eeprom : firmware->flash) + offset, bytes, count);
    if (offset + count > *used)
        *used = (uint32_t)(offset + count);
    return true;
}

static void read_device_note(struct firmware *firmware, Elf *elf)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        Elf_Data *data = elf_getdata(section, NULL);
        GElf_Nhdr note;
        size_t owner, body;
        if (!data || data->d_type != ELF_T_NHDR || !gelf_getnote(data, 0, &note, &owner, &body))
            continue;
        const char *bytes = data->d_buf;
        if (note.n_namesz == sizeof "AVR" && memcmp(bytes + owner, "AVR", sizeof "AVR") == 0 &&
            note.n_descsz > NOTE_NAME_OFFSET)
            snprintf(firmware->mcu, sizeof firmware->mcu, "%.*s",
                     (int)(note.n_descsz - NOTE_NAME_OFFSET), bytes + body + NOTE_NAME_OFFSET);
    }
}

static bool read_elf(struct firmware *firmware, Elf *elf, struct location where,
                     struct error *error)
{
    GElf_Ehdr header;
    size_t size;
    const char *bytes = elf_rawfile(elf, &size);
    if (!bytes || !gelf_getehdr(elf, &header))
        return fail_at(error, where, "this ELF file is damaged: %s", elf_errmsg(-1));
    if (header.e_machine != EM_AVR)
        return fail_at(error, where, "this ELF file is not for an AVR; build it with avr-gcc");
    if (header.e_type != ET_EXEC)
        return fail_at(error, where, "this is an object file; link it first");
    for (int i = 0; i < header.e_phnum; i++) {
        GElf_Phdr segment;
        if (!gelf_getphdr(elf, i, &segment) || segment.p_offset > size ||
            segment.p_filesz > size - segment.p_offset)
            return fail_at(error, where, "this ELF file is cut short");
        if (segment.p_type == PT_LOAD && !store(firmware, segment.p_paddr, bytes + segment.p_offset,
                                                segment.p_filesz, where, error))
            return false;
    }
    read_device_note(firmware, elf);
    return true;
}

static bool decode_record(const char *text, uint8_t record[LONGEST_RECORD_BYTES],
                          struct location where, struct error *error)
{
    size_t digits = strspn(text + 1, "0123456789abcdefABCDEF");
    if (text[0] != ':' || text[1 + digits])
        return fail_at(error, where, "expected a record of Intel HEX, or an ELF file");
    int count = read_hex_string(text + 1, record, LONGEST_RECORD_BYTES);
    if (digits != 2 * (size_t)(RECORD_HEAD_BYTES + record[0] + 1))
        return fail_at(error, where, "this record is not as long as it says");
    unsigned sum = 0;
    for (int i = 0; i < count; i++)
        sum += record[i];
    if (sum & UINT8_MAX)
        return fail_at(error, where, "this record's checksum is wrong");
    return record[3] <= RECORD_LAST ||
           fail_at(error, where, "Intel HEX has no record of type %d", record[3]);
}

static bool read_hex(struct firmware *firmware, struct text_reader *reader, const char *path,
                     struct error *error)
{
    uint64_t base = 0;
    struct text_line line;
    enum text_result result;
    while ((result = text_next(reader, &line, error)) == TEXT_LINE) {
        struct location where = {path, line.number, 1};
        uint8_t record[LONGEST_RECORD_BYTES] = {0};
        const uint8_t *data = record + RECORD_HEAD_BYTES;
        const char *text = text_trim(line.text);
        if (!*text)
            continue;
        if (!decode_record(text, record, where, error))
            return false;
        unsigned offset = record[1] * 256U + record[2], type = record[3];
        if (type == RECORD_END)
            return true;
        if (type == RECORD_SEGMENT || type == RECORD_LINEAR)
            base = (data[0] * 256U + data[1]) << (type == RECORD_LINEAR ? 16 : 4);
        if (type == RECORD_DATA && !store(firmware, base + offset, data, record[0], where, error))
            return false;
    }
    return result == TEXT_END && fail(error, "%s: it is cut short: there is no end record", path);
}

bool firmware_read(struct firmware *firmware, const char *path, struct error *error)
{
    *firmware = (struct firmware){0};
    memset(firmware->flash, UINT8_MAX, sizeof firmware->flash);
    memset(firmware->eeprom, UINT8_MAX, sizeof firmware->eeprom);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return fail(error, "%s: %s", path, strerror(errno));
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(file, ELF_C_READ_MMAP, NULL);
    bool read;
    if (elf_kind(elf) == ELF_K_ELF) {
        read = read_elf(firmware, elf, (struct location){path}, error);
    } else {
        struct text_reader *reader = text_open(path, error);
        read = reader && read_hex(firmware, reader, path, error);
        text_close(reader);
    }
    elf_end(elf);
    close(file);
    return read && (firmware->flash_bytes || fail(error, "%s: there is no code in it", path));
}
