#include "sim/report/run_folder.h"

#include <limits.h>

#include "models/core/numbers.h"
#include "sim/dataflash/stored_data.h"
#include "sim/report/json_report.h"
#include "sim/report/trace_recorder.h"
#include "sim/scenario/input_files.h"
#include "sim/trace/reader.h"

#define REPORT_FILE_NAME "report.json"
#define SAMPLES_FILE_NAME "samples.csv"

/* A path that is cut off here is still too long for the system, which then refuses it. */
struct path {
    char text[PATH_MAX + 1];
};

static struct path path_in(const char *folder, const char *name)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}

bool output_spares_inputs(const char *path, const struct scenario *scenario, struct error *error)
{
    struct input_files inputs = {0};
    bool ok = input_files_add(&inputs, scenario, error) && input_files_spared(&inputs, path, error);
    input_files_free(&inputs);
    return ok;
}

bool run_folders_spare_inputs(const char *const *paths, const struct scenario *const *scenarios,
                              size_t count, struct error *error)
{
    static const char *const names[] = {REPORT_FILE_NAME, SAMPLES_FILE_NAME, TRACE_FILE_NAME,
                                        STORED_DATA_FILE_NAME};
    struct input_files inputs = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = input_files_add(&inputs, scenarios[i], error);
    for (size_t i = 0; i < count; i++)
        for (size_t name = 0; ok && name < COUNT_OF(names); name++)
            ok = input_files_spared(&inputs, path_in(paths[i], names[name]).text, error);
    input_files_free(&inputs);
    return ok;
}

bool run_folder_spares_inputs(const char *path, const struct scenario *scenario,
                              struct error *error)
{
    return run_folders_spare_inputs(&path, &scenario, 1, error);
}

bool run_folder_open(struct run_folder *folder, const char *path, struct session *session,
                     struct error *error)
{
    const struct scenario *scenario = session_scenario(session);
    if (!output_folder_make(path, error) ||
        !output_file_open(&folder->report_file, path_in(path, REPORT_FILE_NAME).text, error) ||
        !output_file_open(&folder->stored_file, path_in(path, STORED_DATA_FILE_NAME).text, error) ||
        !output_file_open(&folder->samples_file, path_in(path, SAMPLES_FILE_NAME).text, error))
        return false;
    folder->trace = trace_recorder_open(path_in(path, TRACE_FILE_NAME).text, scenario, error);
    if (!folder->trace)
        return false;
    struct listener samples =
        samples_start(&folder->samples, folder->samples_file.stream, &scenario->record);
    struct listener trace = trace_recorder_listener(folder->trace);
    session_listen(session, &samples);
    session_listen(session, &trace);
    return true;
}

bool run_folder_is_broken(const struct run_folder *folder)
{
    return folder->samples_file.stream && ferror(folder->samples_file.stream);
}

bool run_folder_commit(struct run_folder *folder, const struct run_result *result,
                       struct error *error)
{
    samples_finish(&folder->samples, result->bench);
    stored_data_write(folder->stored_file.stream, bench_chip(result->bench),
                      &result->scenario->bench.chip);
    if (!output_file_flush(&folder->samples_file, error) ||
        !output_file_flush(&folder->stored_file, error) ||
        !json_report_write(folder->report_file.stream, result, JSON_LAYOUT_INDENTED, error) ||
        !output_file_flush(&folder->report_file, error))
        return false;
    struct trace_recorder *trace = folder->trace;
    folder->trace = NULL;
    /* The report goes last: whoever waits for it finds the rest in place. */
    return trace_recorder_close(trace, result->bench, error) &&
           output_file_commit(&folder->samples_file, error) &&
           output_file_commit(&folder->stored_file, error) &&
           output_file_commit(&folder->report_file, error);
}

void run_folder_discard(struct run_folder *folder)
{
    struct error ignored;
    if (folder->trace)
        trace_recorder_close(folder->trace, NULL, &ignored);
    folder->trace = NULL;
    output_file_discard(&folder->samples_file);
    output_file_discard(&folder->stored_file);
    output_file_discard(&folder->report_file);
}
