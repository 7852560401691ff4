/* A sweep's journal, and after a form feed the values of --vary; then its results and summary. */
#include <stdlib.h>

#include "sim/base/support/output_file.h"
#include "sim/cli/sweep/journal.h"
#include "sim/cli/sweep/results_file.h"
#include "sim/cli/sweep/statistics.h"
#include "tests/fuzz/text_input.h"

#define FINGERPRINT "FINGERPRINT" /* as in tests/sim/cli/sweep/format-1.jsonl */

enum { MOST_COMBINATIONS = 100 };

static const struct shard shard = {1, 1};

static void summarise(const struct rows *rows)
{
    struct error error;
    struct results_file file;
    fuzz_assert(results_file_prepare(&file, fuzz_path("sweep"), rows->preflight, &error));
    fuzz_assert(results_file_write(&file, rows, &error));
    fuzz_assert(remove(file.path) == 0);
    json_t *summary = statistics_of(rows, shard, file.path);
    fuzz_assert(summary);
    json_decref(summary);
}

static void resume(const struct plan *plan, const uint8_t *data, size_t size)
{
    uint64_t first_seeds[MOST_COMBINATIONS] = {0};
    struct preflight preflight = {.saved_names = json_pack("{sn sn sn}", "volts", "flag", "raw"),
                                  .first_seeds = first_seeds,
                                  .fingerprint = FINGERPRINT};
    struct error error = {0};
    struct rows rows;
    struct journal journal;
    fuzz_assert(rows_init(&rows, plan, &preflight, &error));
    fuzz_assert(output_folder_make(fuzz_path("sweep/journals"), &error));
    fuzz_file("sweep/journals/" FINGERPRINT "-1-of-1.jsonl", data, size);
    if (fuzz_accepted(journal_open(&journal, fuzz_path("sweep"), shard, &rows, &error), &error))
        summarise(&rows);
    journal_close(&journal);
    rows_free(&rows);
    json_decref(preflight.saved_names);
}

void fuzz_sweep(const uint8_t *data, size_t size)
{
    struct fuzz_lines lists = fuzz_take_options(data, &size);
    struct plan plan = {.file = "pack.yaml", .seed_count = lists.count ? 1 : 3};
    struct error error = {0};
    if (fuzz_accepted(plan_init(&plan, NULL, 0, lists.items, lists.count, &error), &error)) {
        fuzz_assert(plan.run_count > 0 && plan.run_count <= PLAN_MOST_RUNS);
        if (plan.combination_count <= MOST_COMBINATIONS)
            resume(&plan, data, size);
    }
    plan_free(&plan);
    free(lists.text);
}
