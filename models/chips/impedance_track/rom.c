/*
 * ROM mode: the boot loader at I2C address 0x0B, which reads and writes the flash in rows. A
 * command runs when the high byte of its checksum is written.
 */
#include <string.h>

#include "models/chips/impedance_track/firmware.h"

enum rom_register { COMMAND, ROW, ROW_HIGH, DATA = 0x04, SUM = 0x64, SUM_HIGH, STATUS };
enum rom_command {
    READ_PROGRAM = 0x00,
    WRITE_PROGRAM = 0x02,
    ERASE_PROGRAM = 0x03,
    READ_DATA = 0x07,
    SUM_DATA = 0x08,
    WRITE_DATA = 0x0A,
    ERASE_DATA = 0x0C,
    LEAVE = 0x0F
};
enum { ERASE_KEY = 0x83DE, DATA_FLASH_ADDRESS = 0x4000, ERASED = 0xFF };
enum { ROW_MS = 2, PROGRAM_MS = 20, ERASE_MS = 40 };

void it_rom_enter(struct it *it)
{
    if (it_get_word(it_bytes(it, IT_HIDDEN_SUBCLASS) + HIDDEN_SIGNATURE) == IT_SIGNATURE)
        memcpy(it->memory.backup, it->memory.bytes, sizeof it->memory.backup);
    it->memory.safe_ns = 0;
    memset(it->rom, 0, sizeof it->rom);
    it->rom_sum = 0;
    it_set_mode(it, IT_ROM);
}

bool it_rom_releases(struct it *it, int64_t now_ns)
{
    struct it_memory *memory = &it->memory;
    if (it_sum(memory->program, PROGRAM_ROW_SIZE) == PROGRAM_ROW_SIZE * ERASED)
        return false;
    if (it_get_word(it_bytes(it, IT_HIDDEN_SUBCLASS) + HIDDEN_SIGNATURE) != IT_SIGNATURE) {
        memcpy(memory->bytes, memory->backup, it_variant(it)->flash_size);
        IT_NOTIFY(it, now_ns, RULE_NOT_MODELLED,
                  "the data flash image is incomplete, or was not read from this model. TI's "
                  "layout of it is not public, so the gauge goes on with its earlier data");
    }
    return true;
}

/* Flash can only clear bits; an EEPROM takes any byte. */
static void program(const struct it *it, uint8_t *row, size_t size)
{
    for (size_t i = 0; i < size && !it->memory.failing; i++)
        row[i] = it->rom[DATA + i] & (it_variant(it)->has_config_update ? ERASED : row[i]);
}

static bool run_program_command(struct it *it, int64_t now_ns, unsigned row)
{
    if (row >= PROGRAM_ROWS) {
        IT_NOTIFY(it, now_ns, RULE_NOT_MODELLED,
                  "row {n} of the program flash was left alone: TI's firmware is not modelled",
                  .values = {row});
        return true;
    }
    uint8_t *bytes = &it->memory.program[(size_t)row * PROGRAM_ROW_SIZE];
    if (it->rom[COMMAND] == READ_PROGRAM) {
        memcpy(&it->rom[DATA], bytes, PROGRAM_ROW_SIZE);
        return true;
    }
    if (it->rom[COMMAND] == WRITE_PROGRAM)
        program(it, bytes, PROGRAM_ROW_SIZE);
    else
        memset(it->memory.program, ERASED, sizeof it->memory.program);
    it->memory.busy_ns = now_ns + PROGRAM_MS * NS_PER_MS;
    return true;
}

static bool run_command(struct it *it, int64_t now_ns)
{
    struct it_memory *memory = &it->memory;
    uint8_t *rom = it->rom;
    unsigned size = it_variant(it)->flash_size;
    unsigned row = (unsigned)rom[ROW_HIGH] << 8 | rom[ROW];
    unsigned sum = it_sum(memory->bytes, size);
    switch (rom[COMMAND]) {
    case READ_PROGRAM:
    case WRITE_PROGRAM:
    case ERASE_PROGRAM:
        return run_program_command(it, now_ns, row);
    case READ_DATA:
        if (row - DATA_FLASH_ADDRESS > size - IT_BLOCK_SIZE)
            return false;
        memcpy(&rom[DATA + 1], &memory->bytes[row - DATA_FLASH_ADDRESS], IT_BLOCK_SIZE);
        return true;
    case SUM_DATA:
        rom[DATA] = (uint8_t)sum;
        rom[DATA + 1] = (uint8_t)(sum >> 8);
        return true;
    case WRITE_DATA:
        if (rom[ROW] >= size / IT_BLOCK_SIZE)
            return false;
        program(it, &memory->bytes[(size_t)rom[ROW] * IT_BLOCK_SIZE], IT_BLOCK_SIZE);
        memory->busy_ns = now_ns + ROW_MS * NS_PER_MS;
        return true;
    case ERASE_DATA:
        if (it_get_word(&rom[DATA]) != ERASE_KEY)
            return false;
        memset(memory->bytes, ERASED, size);
        memory->busy_ns = now_ns + ERASE_MS * NS_PER_MS;
        return true;
    case LEAVE:
        it->resets = true;
        return true;
    default:
        return false;
    }
}

static void execute(struct it *it, int64_t now_ns)
{
    uint8_t *rom = it->rom;
    unsigned written = (unsigned)rom[SUM_HIGH] << 8 | rom[SUM];
    unsigned due = (it->rom_sum + rom[COMMAND]) & UINT16_MAX;
    it->rom_sum = 0;
    rom[STATUS] = 1;
    if (written != due)
        IT_NOTIFY(it, now_ns, RULE_FLASH_BAD_CHECKSUM,
                  "ROM command {byte} was dropped: checksum {word} was written, and {word} was "
                  "due. Write the sum of the command, row and data bytes to 0x64",
                  .values = {rom[COMMAND], written, due});
    else if (run_command(it, now_ns))
        rom[STATUS] = 0;
    else
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED,
                  "ROM command {byte} was dropped: it is unknown, or its row or key is wrong",
                  .values = {rom[COMMAND]});
}

bool it_rom_write(struct it *it, int64_t now_ns, uint8_t address, uint8_t byte)
{
    if (address >= STATUS)
        return false;
    it->rom[address] = byte;
    if (address > COMMAND && address < SUM)
        it->rom_sum += byte;
    if (address == SUM_HIGH)
        execute(it, now_ns);
    return true;
}
