#include "sim/procedures/procedure.h"

#include "models/core/numbers.h"
#include "sim/units/units.h"

#define OFFSET_CHECK_NS (100 * NS_PER_MS)
#define LONGEST_OFFSET_NS (120 * NS_PER_S)

enum progress procedure_read(struct procedure *procedure, uint8_t address, size_t count)
{
    driver_read(&procedure->driver, address, count);
    procedure->awaited = AWAIT_DRIVER;
    return PROGRESS_BUSY;
}

enum progress procedure_read_register(struct procedure *procedure, const struct chip_register *reg)
{
    driver_read_register(&procedure->driver, reg);
    procedure->awaited = AWAIT_DRIVER;
    return PROGRESS_BUSY;
}

enum progress procedure_write_bytes(struct procedure *procedure, uint8_t address,
                                    const uint8_t *bytes, size_t count)
{
    driver_write(&procedure->driver, address, bytes, count);
    procedure->awaited = AWAIT_DRIVER;
    return PROGRESS_BUSY;
}

enum progress procedure_control(struct procedure *procedure, uint16_t subcommand)
{
    return procedure_write(procedure, IT_CONTROL, subcommand, sizeof subcommand);
}

enum progress procedure_write(struct procedure *procedure, uint8_t address, uint32_t value,
                              size_t size)
{
    driver_write_value(&procedure->driver, address, value, size);
    procedure->awaited = AWAIT_DRIVER;
    return PROGRESS_BUSY;
}

enum progress procedure_delay(struct procedure *procedure, const struct bench *bench,
                              int64_t delay_ns)
{
    procedure->wake_ns = bench->now_ns + delay_ns;
    procedure->awaited = AWAIT_TIME;
    return PROGRESS_BUSY;
}

void procedure_add_cause(const struct procedure *procedure, const struct bench *bench,
                         struct buffer *text)
{
    static const enum rule causes[] = {
        RULE_ACCESS_SEALED,   RULE_FLASH_LOW_VOLTAGE,  RULE_CONFIG_NOT_IN_UPDATE_MODE,
        RULE_CONFIG_TIMEOUT,  RULE_FLASH_BAD_CHECKSUM, RULE_ACCESS_READ_ONLY,
        RULE_ACCESS_RESERVED, RULE_NOT_MODELLED};
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        const struct violation *violation = &bench->violations.by_rule[causes[i]];
        if (violation->count > procedure->violations_before[causes[i]]) {
            buffer_add(text, "; %s: %s", rule_name(causes[i]),
                       violation->messages[violation->message_count - 1]);
            return;
        }
    }
    if (bench->faults.active >> FAULT_FLASH_FAILURE & 1)
        buffer_add(text, "; a flash-failure fault is in force");
}

static enum progress read_register(struct procedure *procedure, struct bench *bench,
                                   struct error *error)
{
    (void)bench, (void)error;
    const struct chip_register *reg = procedure->step->access.reg;
    if (procedure->phase++ == 0)
        return procedure_read_register(procedure, reg);
    procedure->result =
        (struct saved_value){.kind = SAVED_REGISTER,
                             .number = register_decode(reg, procedure->driver.bytes),
                             .reg = reg};
    return PROGRESS_DONE;
}

static enum progress write_register(struct procedure *procedure, struct bench *bench,
                                    struct error *error)
{
    (void)bench, (void)error;
    const struct chip_register *reg = procedure->step->access.reg;
    if (procedure->phase++ > 0)
        return PROGRESS_DONE;
    return procedure_write(procedure, reg->address, (uint32_t)procedure->value,
                           value_type_size(reg->type));
}

/* The status is peeked at, because asking for it over the bus would displace the answer. */
static enum progress await_offset(struct procedure *procedure, struct bench *bench,
                                  struct error *error)
{
    int32_t status = chip_peek(bench->chip, part_register_for(bench->chip->part, ROLE_STATUS));
    if (procedure->index > 0 && !(status & (IT_STATUS_CCA | IT_STATUS_BCA)))
        return PROGRESS_DONE;
    if ((int64_t)procedure->index++ * OFFSET_CHECK_NS < LONGEST_OFFSET_NS)
        return procedure_delay(procedure, bench, OFFSET_CHECK_NS);
    fail_at(error, procedure->step->where,
            "the gauge is still measuring its offset after %s (CONTROL_STATUS is 0x%04X)",
            units_duration_text(LONGEST_OFFSET_NS).text, (unsigned)status);
    return PROGRESS_FAILED;
}

static enum progress control(struct procedure *procedure, struct bench *bench, struct error *error)
{
    enum { SEND, READ, SAVE };
    const struct step *step = procedure->step;
    const struct part *part = bench->chip->part;
    const struct subcommand *known = part_subcommand(part, step->subcommand);
    enum answer answer = known ? known->answer : ANSWER_NONE;
    if (procedure->phase == READ && answer == ANSWER_OFFSET) {
        enum progress progress = await_offset(procedure, bench, error);
        if (progress != PROGRESS_DONE)
            return progress;
    }
    switch (procedure->phase++) {
    case SEND:
        return procedure_control(procedure, step->subcommand);
    case READ:
        if (answer == ANSWER_NONE && step->slot == NO_SLOT)
            return PROGRESS_DONE;
        return procedure_read(procedure, IT_CONTROL, sizeof(uint16_t));
    default:
        procedure->result = (struct saved_value){
            .kind = SAVED_REGISTER,
            .number = procedure->driver.bytes[0] | procedure->driver.bytes[1] << 8,
            .reg = step->subcommand == IT_CONTROL_STATUS ? part_register_for(part, ROLE_STATUS)
                                                         : NULL};
        return PROGRESS_DONE;
    }
}

static enum progress end_transaction(struct procedure *procedure, const struct bench *bench,
                                     size_t read_count)
{
    bool ok = bench->bus.result.status == BUS_OK;
    procedure->result = (struct saved_value){.kind = SAVED_TRANSACTION,
                                             .ok = ok,
                                             .data = procedure->received,
                                             .data_count = ok ? read_count : 0};
    return PROGRESS_DONE;
}

static enum progress raw_i2c(struct procedure *procedure, struct bench *bench, struct error *error)
{
    (void)error;
    const struct i2c_step *i2c = &procedure->step->i2c;
    if (procedure->phase++ > 0)
        return end_transaction(procedure, bench, i2c->read_count);
    struct i2c_message *messages = procedure->driver.messages;
    size_t count = 0;
    if (i2c->write_count > 0 || i2c->read_count == 0)
        messages[count++] =
            (struct i2c_message){i2c->address, false, i2c->write_count, (uint8_t *)i2c->bytes};
    if (i2c->read_count > 0)
        messages[count++] =
            (struct i2c_message){i2c->address, true, i2c->read_count, procedure->received};
    bus_start_i2c(&bench->bus, bench->now_ns, messages, count);
    procedure->awaited = AWAIT_TRANSFER;
    return PROGRESS_BUSY;
}

static enum progress raw_hdq(struct procedure *procedure, struct bench *bench, struct error *error)
{
    (void)error;
    const struct hdq_step *hdq = &procedure->step->hdq;
    if (procedure->phase++ > 0) {
        procedure->received[0] = bench->bus.result.byte;
        return end_transaction(procedure, bench, hdq->write ? 0 : 1);
    }
    bus_start_hdq(&bench->bus, bench->now_ns,
                  &(struct hdq_request){true, hdq->write, hdq->address, hdq->byte});
    procedure->awaited = AWAIT_TRANSFER;
    return PROGRESS_BUSY;
}

void procedure_begin(struct procedure *procedure, const struct step *step,
                     const struct bench *bench)
{
    static procedure_fn *const configure[] = {
        [FAMILY_JUNIOR] = program_eeprom, [FAMILY_IMPEDANCE_TRACK] = program_flash};
    static procedure_fn *const others[] = {
        [STEP_READ] = read_register, [STEP_WRITE] = write_register,
        [STEP_CONTROL] = control,    [STEP_FLASHSTREAM] = play_flashstream,
        [STEP_I2C] = raw_i2c,        [STEP_HDQ] = raw_hdq,
    };
    const struct part *part = bench->chip->part;
    procedure->next = step->kind == STEP_CONFIGURE ? configure[part->family] : others[step->kind];
    procedure->step = step;
    procedure->awaited = AWAIT_TIME;
    procedure->wake_ns = 0;
    procedure->phase = 0;
    procedure->index = 0;
    procedure->result = (struct saved_value){.kind = SAVED_UNSET};
    for (int rule = 0; rule < RULE_COUNT; rule++)
        procedure->violations_before[rule] = bench->violations.by_rule[rule].count;
}

static enum progress await(struct procedure *procedure, struct bench *bench, struct error *error)
{
    if (procedure->awaited == AWAIT_TIME)
        return bench->now_ns < procedure->wake_ns ? PROGRESS_BUSY : PROGRESS_DONE;
    if (procedure->awaited == AWAIT_TRANSFER) {
        procedure->wake_ns = NEVER_NS;
        return bus_busy(&bench->bus) ? PROGRESS_BUSY : PROGRESS_DONE;
    }
    enum progress progress = driver_continue(&procedure->driver, bench);
    procedure->wake_ns = procedure->driver.wake_ns;
    if (progress == PROGRESS_FAILED)
        driver_explain(&procedure->driver, bench,
                       procedure->step->kind == STEP_FLASHSTREAM ? flashstream_place(procedure)
                                                                 : procedure->step->where,
                       error);
    return progress;
}

enum progress procedure_continue(struct procedure *procedure, struct bench *bench,
                                 struct error *error)
{
    if (!bench_claim_master(bench, procedure)) {
        procedure->awaited = AWAIT_TRANSFER;
        procedure->wake_ns = NEVER_NS;
        return PROGRESS_BUSY;
    }
    enum progress progress = PROGRESS_BUSY;
    while (progress == PROGRESS_BUSY) {
        progress = await(procedure, bench, error);
        if (progress == PROGRESS_BUSY)
            return progress;
        if (progress == PROGRESS_DONE)
            progress = procedure->next(procedure, bench, error);
    }
    bench_release_master(bench, procedure);
    return progress;
}
