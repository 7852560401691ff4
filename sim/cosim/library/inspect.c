/* The truth, registers and expressions. */
#include <math.h>

#include "sim/base/names/part_names.h"
#include "sim/cosim/library/handle.h"
#include "sim/scenario/reader/more_steps.h"

const struct bqsim_truth *bqsim_get_truth(bqsim_bench *bench)
{
    LIBRARY_CALL();
    static const struct bqsim_truth unknown = {NAN, NAN, NAN, NAN, NAN, NAN};
    if (!library_settle_instant(bench))
        return &unknown;
    struct truth truth = bench_truth(bench->bench);
    bench->truth = (struct bqsim_truth){.current_a = truth.current_a,
                                        .voltage_v = truth.voltage_v,
                                        .temp_c = truth.temp_c,
                                        .soc_pct = truth.soc_pct,
                                        .capacity_ah = truth.capacity_ah,
                                        .passed_ah = truth.passed_ah};
    return &bench->truth;
}

int bqsim_peek(bqsim_bench *bench, const char *name, int32_t *value)
{
    LIBRARY_CALL();
    if (!library_settle_instant(bench) || !library_given(name, "name") ||
        !library_given(value, "value"))
        return BQSIM_ERROR;
    const struct chip *chip = bench->bench->chip;
    const struct chip_bit *bit;
    const struct parameter *holder = find_moved_signal(chip->part, name, &bit);
    if (holder) {
        *value = (int32_t)chip_bit_value(bit, (int64_t)chip_parameter(chip, holder));
        return BQSIM_OK;
    }
    struct arena memory = {0};
    struct error error;
    const struct chip_register *reg =
        find_signal(chip->part, name, &memory, &bit, (struct location){0}, &error);
    if (reg)
        *value = bit ? (int32_t)chip_bit_value(bit, chip_peek(chip, reg)) : chip_peek(chip, reg);
    arena_free(&memory);
    return reg ? BQSIM_OK : library_refuse(&error);
}

static int evaluate(const bqsim_bench *handle, const struct expression *expression, double *number)
{
    const struct saved_value *saved = session_outcome(handle->session)->values;
    struct saved_value value = expression_evaluate(expression, handle->bench, saved);
    if (value.kind != SAVED_UNSET && value.kind != SAVED_TEXT && value.kind != SAVED_TRANSACTION) {
        *number = value.number;
        return BQSIM_OK;
    }
    char reason[512];
    struct buffer text = BUFFER_OVER(reason);
    struct error error;
    expression_explain(expression, handle->bench, saved, &text);
    fail(&error, "%s is not a number (%s)", expression_text(expression), reason);
    return library_refuse(&error);
}

int bqsim_evaluate(bqsim_bench *bench, const char *expression, double *value)
{
    LIBRARY_CALL();
    if (!library_settle_instant(bench) || !library_given(expression, "expression") ||
        !library_given(value, "value"))
        return BQSIM_ERROR;
    struct arena memory = {0};
    struct error error;
    const struct expression *compiled =
        scenario_compile(bench->scenario, expression, &memory, &error);
    int status = compiled ? evaluate(bench, compiled, value) : library_refuse(&error);
    arena_free(&memory);
    return status;
}

int bqsim_keep_samples(bqsim_bench *bench)
{
    LIBRARY_CALL();
    int status = library_enter(bench);
    if (status || bench->samples.csv.stream)
        return status;
    FILE *stream = open_memstream(&bench->samples_text, &bench->samples_size);
    if (!stream)
        return library_fail(BQSIM_ERROR, "out of memory");
    struct error error;
    if (!session_limit_samples(bench->session, &error)) {
        fclose(stream);
        return library_refuse(&error);
    }
    struct listener listener = samples_start(&bench->samples, stream, &bench->scenario->record);
    session_listen(bench->session, &listener);
    return BQSIM_OK;
}

const char *bqsim_get_samples(bqsim_bench *bench)
{
    LIBRARY_CALL();
    if (!library_settle_instant(bench))
        return NULL;
    FILE *stream = bench->samples.csv.stream;
    if (stream && fflush(stream) == 0 && !ferror(stream))
        return bench->samples_text;
    library_fail(BQSIM_ERROR, stream ? "out of memory" : "call bqsim_keep_samples first");
    return NULL;
}
