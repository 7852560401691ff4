/* A bench's life and clock, and the last error. */
#include "sim/cosim/library/handle.h"

#include <stdlib.h>

#include "sim/base/support/wall_clock.h"
#include "sim/base/units/units.h"
#include "sim/scenario/reader/input_files.h"

/* As errno is: a failed opening leaves no bench to keep it in. */
static _Thread_local struct {
    char text[LAST_ERROR_SIZE];
    bool of_opening;
} last_error;

const char *bqsim_version(void)
{
    return BQSIM_VERSION;
}

const char *bqsim_last_error(void)
{
    return last_error.text;
}

int library_fail(enum bqsim_status status, const char *format, ...)
{
    struct buffer text = BUFFER_OVER(last_error.text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&text, format, arguments);
    va_end(arguments);
    last_error.of_opening = false;
    return status;
}

int library_refuse(const struct error *error)
{
    return library_fail(BQSIM_ERROR, "%s", error->text);
}

int library_over(const bqsim_bench *handle)
{
    const struct outcome *outcome = session_outcome(handle->session);
    const char *reason =
        outcome->stopped ? outcome->stop.text
        : handle->bench->now_ns >= scenario_end_ns(session_scenario(handle->session))
            ? "that is the scenario's 'duration'"
            : "bqsim_finish was called";
    return library_fail(BQSIM_OVER, "the run ended at %s: %s",
                        units_duration_text(handle->bench->now_ns).text, reason);
}

bool library_given(const void *argument, const char *name)
{
    if (!argument)
        library_fail(BQSIM_ERROR, "'%s' is NULL", name);
    return argument != NULL;
}

bool library_in_range(const struct key *key, double value)
{
    if (value >= key->low && value <= key->high)
        return true;
    library_fail(BQSIM_ERROR, "the %s must be from %s to %s, not %s", key->name,
                 units_text(key->low, key->dimension).text,
                 units_text(key->high, key->dimension).text,
                 isfinite(value) ? units_text(value, key->dimension).text : "NaN or infinite");
    return false;
}

/* A test that does not check its opening still gets to see why that failed. */
static bool is_open(const bqsim_bench *handle)
{
    if (!handle && !last_error.of_opening)
        library_given(handle, "bench");
    return handle != NULL;
}

bool library_settle(bqsim_bench *handle)
{
    if (!is_open(handle))
        return false;
    if (handle->in_callback) {
        library_fail(BQSIM_ERROR, "a device's callback may only look at the bench, set its "
                                  "surroundings, and ask to be woken");
        return false;
    }
    handle->started = true;
    master_delay(&handle->master, 0);
    return true;
}

int library_enter(bqsim_bench *handle)
{
    if (!library_settle(handle))
        return BQSIM_ERROR;
    return session_is_over(handle->session) ? library_over(handle) : BQSIM_OK;
}

bool library_settle_instant(bqsim_bench *handle)
{
    return (handle && handle->in_callback) || library_settle(handle);
}

int library_enter_instant(bqsim_bench *handle)
{
    return handle && handle->in_callback ? BQSIM_OK : library_enter(handle);
}

static void free_handle(bqsim_bench *handle)
{
    if (handle->samples.csv.stream)
        fclose(handle->samples.csv.stream);
    free(handle->samples_text);
    run_folder_discard(&handle->folder);
    session_free(handle->session);
    scenario_free(handle->scenario);
    free(handle);
}

static bqsim_bench *refuse_opening(const struct error *error)
{
    library_refuse(error);
    last_error.of_opening = true;
    return NULL;
}

void library_wrap(bqsim_bench *handle, struct session *session)
{
    handle->session = session;
    handle->bench = session_bench(session);
    handle->master = master_of(session);
}

static bool new_session(bqsim_bench *handle, struct error *error)
{
    struct session *session = session_new(handle->scenario, error);
    if (!session)
        return false;
    session_free(handle->session);
    library_wrap(handle, session);
    session_attach(session, ENDS_NEVER, NULL, NULL);
    return true;
}

static bool starts_late(const bqsim_bench *handle)
{
    return handle->scenario->host.start_ns || handle->scenario->host.starts_when_ready;
}

static void await_start(bqsim_bench *handle)
{
    if (starts_late(handle))
        session_start_host(handle->session);
}

/* Takes the scenario over. If that is NULL, the error says why. */
static bqsim_bench *new_handle(struct scenario *scenario, struct error *error)
{
    if (!scenario)
        return refuse_opening(error);
    if (scenario->host.plugin) {
        fail_at(error, scenario->host.where, "the library's caller is the host; leave out '%s'",
                scenario->host.is_avr ? "avr" : "plugin");
        scenario_free(scenario);
        return refuse_opening(error);
    }
    bqsim_bench *handle = calloc(1, sizeof *handle);
    if (!handle) {
        scenario_free(scenario);
        fail(error, "out of memory");
        return refuse_opening(error);
    }
    handle->scenario = scenario;
    if (!new_session(handle, error)) {
        free_handle(handle);
        return refuse_opening(error);
    }
    handle->opened_wall_ns = wall_clock_ns();
    await_start(handle);
    return handle;
}

static struct scenario_options options_of(const char *const *overrides)
{
    struct scenario_options options = {.overrides = overrides, .caller_is_host = true};
    while (overrides && overrides[options.override_count])
        options.override_count++;
    return options;
}

bqsim_bench *bqsim_open(const char *path, const char *const *overrides)
{
    LIBRARY_CALL();
    struct scenario_options options = options_of(overrides);
    struct error error = {"'path' is NULL"};
    return new_handle(path ? scenario_read(path, &options, &error) : NULL, &error);
}

bqsim_bench *bqsim_open_text(const char *yaml, const char *const *overrides)
{
    LIBRARY_CALL();
    struct scenario_options options = options_of(overrides);
    struct error error = {"'yaml' is NULL"};
    return new_handle(yaml ? scenario_parse(yaml, "<scenario>", &options, &error) : NULL, &error);
}

bqsim_bench *bqsim_open_saved(const char *path, const char *const *overrides)
{
    LIBRARY_CALL();
    struct scenario_options options = options_of(overrides);
    struct error error = {"'path' is NULL"};
    options.saved_state = path;
    return new_handle(
        path ? scenario_parse("restore: given", "<saved state>", &options, &error) : NULL, &error);
}

int bqsim_save(bqsim_bench *bench, const char *path)
{
    LIBRARY_CALL();
    struct error error;
    int status = library_enter(bench);
    if (status)
        return status;
    if (!library_given(path, "path"))
        return BQSIM_ERROR;
    return scenario_save_spares_inputs(bench->scenario, path, &error) &&
                   session_save(bench->session, path, &error)
               ? BQSIM_OK
               : library_refuse(&error);
}

int bqsim_record(bqsim_bench *bench, const char *folder)
{
    LIBRARY_CALL();
    if (!is_open(bench) || !library_given(folder, "folder"))
        return BQSIM_ERROR;
    if (bench->recording)
        return library_fail(BQSIM_ERROR, "this run is being recorded already");
    if (bench->started)
        return library_fail(BQSIM_ERROR, "the run has begun; call bqsim_record straight after "
                                         "opening the bench");
    struct error error;
    /* The time before `host.start` is run again, to be recorded. */
    if (!run_folder_spares_inputs(folder, bench->scenario, &error) ||
        (starts_late(bench) && !new_session(bench, &error)) ||
        !run_folder_open(&bench->folder, folder, bench->session, &error)) {
        run_folder_discard(&bench->folder);
        await_start(bench);
        return library_refuse(&error);
    }
    struct listener history = history_start(&bench->history, bench->bench);
    session_listen(bench->session, &history);
    bench->recording = true;
    await_start(bench);
    return BQSIM_OK;
}

static bool write_folder(bqsim_bench *handle, struct error *error)
{
    double wall_s = ns_to_s(wall_clock_ns() - handle->opened_wall_ns);
    struct run_result result;
    history_finish(&handle->history);
    bool written =
        run_result_init(&result, handle->session, &handle->history, true, wall_s, error) &&
        run_folder_commit(&handle->folder, &result, (struct run_folder_ending){0}, error);
    run_result_free(&result);
    handle->recording = false;
    return written;
}

static int end_run(bqsim_bench *handle)
{
    struct error error;
    if (!library_settle(handle))
        return BQSIM_ERROR;
    session_end(handle->session);
    return !handle->recording || write_folder(handle, &error) ? BQSIM_OK : library_refuse(&error);
}

int bqsim_finish(bqsim_bench *bench)
{
    LIBRARY_CALL();
    int status = end_run(bench);
    return status ? status : library_verdict(bench);
}

void bqsim_close(bqsim_bench *bench)
{
    LIBRARY_CALL();
    if (!bench || bench->in_callback)
        return;
    end_run(bench);
    free_handle(bench);
}

uint64_t bqsim_now_ns(const bqsim_bench *bench)
{
    return bench ? (uint64_t)bench->bench->now_ns : 0;
}

static int delay(bqsim_bench *handle, uint64_t count, int64_t unit_ns)
{
    int status = library_enter(handle);
    if (status)
        return status;
    bool goes_on = master_delay(&handle->master, library_length_ns(count, unit_ns));
    return goes_on ? BQSIM_OK : library_over(handle);
}

int bqsim_delay_ns(bqsim_bench *bench, uint64_t ns)
{
    LIBRARY_CALL();
    return delay(bench, ns, 1);
}

int bqsim_delay_us(bqsim_bench *bench, uint64_t us)
{
    LIBRARY_CALL();
    return delay(bench, us, NS_PER_US);
}

int bqsim_delay_ms(bqsim_bench *bench, uint64_t ms)
{
    LIBRARY_CALL();
    return delay(bench, ms, NS_PER_MS);
}

uint64_t bqsim_next_event_ns(bqsim_bench *bench)
{
    LIBRARY_CALL();
    if (!library_settle(bench) || session_is_over(bench->session))
        return UINT64_MAX;
    return (uint64_t)session_deadline_ns(bench->session);
}
