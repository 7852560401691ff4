#include "sim/cli/sweep/preflight.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/base/support/buffer.h"
#include "sim/cosim/plugin_loader/plugin.h"
#include "sim/run/report/json_report.h"

struct collector {
    struct preflight *preflight;
    const struct plan *plan;
    char **replies; /* by combination, until their turn comes */
    size_t taken_count;
};

static json_t *set_of(const char *const *texts, size_t count)
{
    json_t *set = json_object();
    for (size_t i = 0; i < count; i++) {
        json_t *text = json_report_text(texts[i]);
        json_object_set_new(set, json_string_value(text), json_true());
        json_decref(text);
    }
    return set;
}

static bool saves_nothing(const struct step_list *list, struct error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct step *step = &list->steps[i];
        if (step->kind == STEP_SAVE)
            return fail_at(error, step->where,
                           "every run of a sweep would write this one file; leave out 'save'");
        if (step->kind == STEP_REPEAT && !saves_nothing(&step->repeat.body, error))
            return false;
    }
    return true;
}

static json_t *inspect(void *context, size_t combination, bool *needs_restart)
{
    const struct collector *collector = context;
    struct error error;
    struct scenario *scenario = plan_read_scenario(collector->plan, combination, &error);
    *needs_restart = !scenario || !saves_nothing(&scenario->steps, &error) ||
                     (scenario->host.plugin && !plugin_check(&scenario->host, &error));
    json_t *reply = *needs_restart
                        ? json_pack("{so}", "error", json_report_text(error.text))
                        : json_pack("{sI so so so}", "seed", (json_int_t)scenario->bench.chip.seed,
                                    "saved", set_of(scenario->saved_names, scenario->saved_count),
                                    "notes", set_of(scenario->notes, scenario->note_count),
                                    "inputs", inputs_of(scenario));
    scenario_free(scenario);
    return reply;
}

static bool refuse(const struct plan *plan, size_t combination, const char *cause,
                   struct error *error)
{
    char text[400];
    struct buffer values = BUFFER_OVER(text);
    bool names_its_value = strncmp(cause, "--", 2) == 0 && plan->axis_count == 1;
    for (size_t i = 0; !names_its_value && i < plan->axis_count; i++)
        buffer_add(&values, "%s %s", i ? "," : " (with",
                   plan_value(plan, combination, i)->assignment);
    return fail(error, "%s%s%s", cause, text, values.length ? ")" : "");
}

static bool merge_reply(struct collector *collector, size_t combination, const json_t *reply,
                        struct error *error)
{
    struct preflight *preflight = collector->preflight;
    const struct plan *plan = collector->plan;
    const char *cause = json_string_value(json_object_get(reply, "error"));
    if (cause)
        return refuse(plan, combination, cause, error);
    uint64_t seed = (uint64_t)json_integer_value(json_object_get(reply, "seed"));
    if (seed > UINT64_MAX - (plan->seed_count - 1))
        return fail(error, "--seeds: %zu seeds from %" PRIu64 " pass the largest, %" PRIu64,
                    plan->seed_count, seed, UINT64_MAX);
    preflight->first_seeds[combination] = seed;
    if (json_object_update_missing(preflight->saved_names, json_object_get(reply, "saved")) != 0 ||
        json_object_update_missing(preflight->notes, json_object_get(reply, "notes")) != 0)
        return fail(error, "out of memory");
    return inputs_add(&preflight->inputs, json_object_get(reply, "inputs"), error);
}

/* In the combinations' order, so that neither the columns nor the error depend on timing. */
static bool collect(void *context, size_t combination, const char *reply, const char *exit_cause,
                    struct error *error)
{
    struct collector *collector = context;
    if (exit_cause)
        return fail(error, "%s: the process that read it died: %s", collector->plan->file,
                    exit_cause);
    collector->replies[combination] = strdup(reply);
    if (!collector->replies[combination])
        return fail(error, "out of memory");
    bool ok = true;
    for (char **next; ok && *(next = &collector->replies[collector->taken_count]);) {
        json_t *parsed = json_loads(*next, 0, NULL);
        ok = merge_reply(collector, collector->taken_count++, parsed, error);
        json_decref(parsed);
        free(*next);
        *next = NULL;
    }
    return ok;
}

static void hash_text(SHA2_CTX *hash, const char *text)
{
    SHA256Update(hash, (const uint8_t *)text, strlen(text) + 1);
}

static void take_fingerprint(struct preflight *preflight, const struct plan *plan)
{
    char text[SHA256_DIGEST_STRING_LENGTH];
    SHA2_CTX hash;
    SHA256Init(&hash);
    hash_text(&hash, BQSIM_VERSION);
    hash_text(&hash, basename(plan->file));
    snprintf(text, sizeof text, "%d %zu %" PRIu64, plan->strict, plan->seed_count,
             preflight->first_seeds[0]);
    hash_text(&hash, text);
    hash_text(&hash, plan->has_first_seed ? "--seed" : "");
    for (size_t i = 0; i < plan->setting_count; i++)
        hash_text(&hash, plan->settings[i]);
    for (size_t i = 0; i < plan->axis_count; i++) {
        hash_text(&hash, "--vary");
        for (size_t value = 0; value < plan->axes[i].count; value++)
            hash_text(&hash, plan->axes[i].values[value].assignment);
    }
    inputs_hash(&preflight->inputs, &hash);
    memcpy(preflight->fingerprint, SHA256End(&hash, text), FINGERPRINT_DIGITS);
}

bool preflight_run(struct preflight *preflight, const struct plan *plan, size_t worker_count,
                   struct pool_watcher watcher, struct error *error)
{
    struct stat status;
    if (stat(plan->file, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
        return fail(error, "%s: a sweep reads its scenario many times, so it needs a regular file",
                    plan->file);
    size_t count = plan->combination_count;
    *preflight = (struct preflight){.saved_names = json_object(),
                                    .notes = json_object(),
                                    .first_seeds = calloc(count, sizeof(uint64_t))};
    struct collector collector = {preflight, plan, calloc(count + 1, sizeof(char *))};
    if (!preflight->first_seeds || !collector.replies) {
        free(collector.replies);
        return fail(error, "out of memory");
    }
    struct pool_job job = {.task_count = count,
                           .worker_count = worker_count,
                           .context = &collector,
                           .work = inspect,
                           .collect = collect,
                           .watcher = watcher};
    bool ok = pool_run(&job, error) && collector.taken_count == count;
    if (ok)
        take_fingerprint(preflight, plan);
    for (size_t i = 0; i < count; i++)
        free(collector.replies[i]);
    free(collector.replies);
    return ok;
}

void preflight_free(struct preflight *preflight)
{
    json_decref(preflight->saved_names);
    json_decref(preflight->notes);
    free(preflight->first_seeds);
    inputs_free(&preflight->inputs);
}
