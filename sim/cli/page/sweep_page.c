/* The page of a sweep. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/cli/page/page.h"
#include "sim/cli/plot/svg.h"
#include "sim/cli/sweep/results_plots.h"
#include "sim/cli/sweep/statistics.h"

enum { MOST_VALUES = 40 };

static struct page_text fixed_in(const json_t *object, const char *key, double factor,
                                 const char *unit)
{
    double value = factor * number_in(object, key);
    return isnan(value) ? (struct page_text){""}
                        : page_format("%.*f%s", *unit ? 0 : 2, value, unit);
}

static void write_verdict(struct page *page, const json_t *summary,
                          const struct results_plots *rows)
{
    const json_t *errors = json_object_get(summary, "error_size");
    double missing = fmax(number_in(json_object_get(summary, "runs"), "missing"), 0);
    struct page_text verdict;
    struct buffer text = BUFFER_OVER(verdict.text);
    buffer_add(&text, "%zu of %.0f runs passed.", rows->run_count - rows->failed_count,
               (double)rows->run_count + missing);
    if (missing > 0)
        buffer_add(&text, " %.0f have not been run.", missing);
    if (json_is_object(errors))
        buffer_add(&text, " The charge error was at most %.1f points, and %.1f in the median run.",
                   number_in(errors, "max"), number_in(errors, "p50"));
    bool is_whole = summary && missing == 0;
    page_verdict(page,
                 rows->failed_count ? VERDICT_FAILED
                 : is_whole         ? VERDICT_PASSED
                                    : VERDICT_NEITHER,
                 rows->failed_count ? "FAILED"
                 : is_whole         ? "PASSED"
                 : summary          ? "INCOMPLETE"
                                    : "NO VERDICT",
                 verdict.text);
}

static void write_run(struct page *page, const char *title, const json_t *run)
{
    if (json_is_object(run))
        PAGE_ROW(page, title, fixed_in(run, "worst_charge_error", 1, "").text,
                 page_format("%s%s%s", text_in(run, "failure"),
                             *text_in(run, "failure") ? "\n" : "", text_in(run, "command"))
                     .text);
}

static void write_spread(struct page *page, const char *name, const json_t *spread)
{
    if (json_is_object(spread))
        PAGE_ROW(page, name, value_in(spread, "min", 4).text, value_in(spread, "p5", 4).text,
                 value_in(spread, "p50", 4).text, value_in(spread, "p95", 4).text,
                 value_in(spread, "p99", 4).text, value_in(spread, "max", 4).text);
}

static void write_spreads(struct page *page, const json_t *summary)
{
    const json_t *errors = json_object_get(summary, "error_size"), *spread;
    const char *name;
    page_section(page, "Percentiles");
    PAGE_TABLE(page, "", "Least", "5 %", "50 %", "95 %", "99 %", "Most");
    write_spread(page, "Size of the error (points)", errors);
    json_object_foreach (json_object_get(summary, "values"), name, spread) {
        write_spread(page, name, spread);
    }
    page_end_table(page, "No run has a charge error or a saved number.");
    if (json_is_object(errors))
        page_paragraph(
            page, page_format("In %.0f of %.0f runs the error is against the charge delivered down "
                              "to the gauge's empty voltage. In any other it is against the charge "
                              "stored in the cell.",
                              number_in(errors, "against_delivered"), number_in(errors, "count"))
                      .text);
}

static void write_setup(struct page *page, const json_t *summary)
{
    size_t index, place;
    const json_t *axis, *value;
    page_section(page, "Set-up");
    PAGE_ROW(page, "Scenario", text_in(summary, "file"));
    PAGE_ROW(page, "Seeds for each combination", value_in(summary, "seeds", 9).text);
    json_array_foreach(json_object_get(summary, "settings"), index, value)
    {
        PAGE_ROW(page, "Set in every run", json_is_string(value) ? json_string_value(value) : "");
    }
    PAGE_TABLE(page, "Varied", "Share of variance", "Value", "Mean size of error", "Worst",
               "Failed");
    json_array_foreach(json_object_get(summary, "varied"), index, axis)
    {
        const json_t *values = json_object_get(axis, "values");
        json_array_foreach(values, place, value)
        {
            if (place < MOST_VALUES)
                PAGE_ROW(page, place ? "" : text_in(axis, "key"),
                         place ? "" : fixed_in(axis, "variance_share", 100, " %").text,
                         text_in(value, "value"), fixed_in(value, "mean_error", 1, "").text,
                         fixed_in(value, "worst_error", 1, "").text,
                         page_format("%.0f of %.0f", number_in(value, "failed"),
                                     number_in(value, "runs"))
                             .text);
        }
        if (json_array_size(values) > MOST_VALUES)
            PAGE_ROW(page, "", "",
                     page_format("%zu more", json_array_size(values) - MOST_VALUES).text, "", "",
                     "");
    }
    if (!isnan(number_in(summary, "seeds_variance_share")))
        PAGE_ROW(page, "seed", fixed_in(summary, "seeds_variance_share", 100, " %").text, "", "",
                 "", "");
}

static void write_findings(struct page *page, const char *title, const json_t *findings)
{
    size_t index;
    const json_t *item;
    page_section(page, title);
    PAGE_TABLE(page, "Name", "Runs", "The first of them");
    json_array_foreach(findings, index, item)
    {
        PAGE_ROW(page, text_in(item, "name"), value_in(item, "runs", 9).text,
                 text_in(json_object_get(item, "first_run"), "command"));
    }
    page_end_table(page, "No run had any.");
}

static void write_page(struct page *page, const char *folder, const json_t *summary,
                       const struct results_plots *rows)
{
    page_begin(page, page_format("Sweep of %s", summary ? text_in(summary, "file") : folder).text,
               "A positive error promises more charge than there is.");
    write_verdict(page, summary, rows);
    page_section(page, "Plots");
    for (size_t i = 0; i < rows->count; i++)
        svg_write(page->stream, &rows->plots[i]);
    if (!summary) {
        page_paragraph(page, "This folder has no summary. The same sweep command writes one.");
        return;
    }
    page_section(page, "Problems");
    PAGE_TABLE(page, "Run", "Error (points)", "Its failure, and the command that repeats it");
    write_run(page, "First failure", json_object_get(summary, "first_failure"));
    write_run(page, "Worst run", json_object_get(summary, "worst_run"));
    page_end_table(page, "No run has ended.");
    write_spreads(page, summary);
    write_setup(page, summary);
    write_findings(page, "Advice", json_object_get(summary, "advice"));
    write_findings(page, "Decisions", json_object_get(summary, "decisions"));
}

bool page_of_sweep(struct page *page, const char *folder, struct error *error)
{
    struct page_text path = page_format("%s/" STATISTICS_FILE_NAME, folder);
    json_t *summary = NULL;
    if (access(path.text, F_OK) == 0 && !(summary = page_read_json(path.text, error)))
        return false;
    struct results_plots rows;
    path = page_format("%s/results.csv", folder);
    bool ok = results_plots_read(&rows, path.text, error);
    const json_t *runs = json_object_get(summary, "runs");
    if (ok && summary &&
        number_in(runs, "total") - number_in(runs, "missing") != (double)rows.run_count)
        ok = fail(error,
                  "%s: this does not have the runs that the sweep counted; the same sweep command "
                  "writes it again, and repeats no run",
                  path.text);
    if (ok) {
        write_page(page, folder, summary, &rows);
        page_end(page);
    }
    results_plots_free(&rows);
    json_decref(summary);
    return ok;
}
