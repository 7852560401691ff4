#include "sim/cli/page/page.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/text/text.h"
#include "sim/cli/plot/svg.h"

enum { LARGEST_REPORT = 256 << 20, SHORT_CELL = 24 };

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1b1f24;background:#fff;max-width:60rem;"
    "margin:2rem auto;padding:0 1rem}\n"
    "h1{font-size:1.6rem;margin:0}\n"
    "h1,p,td{overflow-wrap:anywhere}\n"
    "h2{font-size:1.15rem;margin:1.6rem 0 .4rem;border-bottom:1px solid #59636e;"
    "break-after:avoid}\n"
    "p{margin:.5rem 0}\n"
    ".faint,footer{color:#59636e}\n"
    "footer{margin-top:2rem;font-size:.85rem}\n"
    ".verdict{padding:.6rem .9rem;border:1px solid;border-left-width:.5rem;margin:1rem 0}\n"
    ".passed{border-color:#00805d;background:#eef8f4}\n"
    ".neither{border-color:#59636e;background:#f3f5f7}\n"
    ".failed{border-color:#c43c00;background:#fdf1ec}\n"
    "table{border-collapse:collapse;width:100%;margin:.4rem 0;font-size:.9rem}\n"
    "th,td{text-align:left;vertical-align:top;padding:.2rem .9rem .2rem 0;"
    "border-bottom:1px solid #e3e6ea}\n"
    "td{white-space:pre-wrap}\n"
    "td.short{white-space:pre}\n"
    ".pairs td:first-child{width:15rem;color:#59636e}\n"
    "svg{display:block;width:100%}\n"
    "svg,tr,.verdict{break-inside:avoid}\n"
    "@page{margin:15mm}\n"
    "@media print{html{font-size:12px}body{font-size:1rem;margin:0;padding:0;max-width:none}}\n";

static void element(struct page *page, const char *tag, const char *class_name, const char *text)
{
    fprintf(page->stream, "<%s%s%s>", tag, class_name ? " class=" : "",
            class_name ? class_name : "");
    markup_text(page->stream, text);
    fprintf(page->stream, "</%s>", tag);
}

void page_begin(struct page *page, const char *title, const char *subtitle)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
          "'unsafe-inline'\">\n",
          page->stream);
    element(page, "title", NULL, title);
    fprintf(page->stream, "\n<style>\n%s</style>\n</head>\n<body>\n", style);
    element(page, "h1", NULL, title);
    element(page, "p", "faint", subtitle);
}

void page_verdict(struct page *page, enum verdict verdict, const char *word, const char *text)
{
    static const char *const classes[] = {"passed", "failed", "neither"};
    fprintf(page->stream, "\n<p class=\"verdict %s\">", classes[verdict]);
    element(page, "strong", NULL, word);
    fputs(": ", page->stream);
    markup_text(page->stream, text);
    fputs("</p>\n", page->stream);
}

void page_end_table(struct page *page, const char *if_empty)
{
    if (page->in_table)
        fputs("</tbody></table>\n", page->stream);
    page->in_table = false;
    page->headings = NULL;
    if (if_empty && !page->section_rows)
        element(page, "p", "faint", if_empty);
}

void page_section(struct page *page, const char *title)
{
    page_end_table(page, NULL);
    page->section_rows = 0;
    fputc('\n', page->stream);
    element(page, "h2", NULL, title);
    fputc('\n', page->stream);
}

void page_paragraph(struct page *page, const char *text)
{
    page_end_table(page, NULL);
    element(page, "p", NULL, text);
}

void page_table(struct page *page, const char *const *headings)
{
    page_end_table(page, NULL);
    page->headings = headings;
}

void page_row(struct page *page, const char *const *cells)
{
    if (!page->in_table) {
        fputs(page->headings ? "<table><thead><tr>" : "<table class=pairs>", page->stream);
        for (const char *const *heading = page->headings; heading && *heading; heading++)
            element(page, "th", NULL, *heading);
        fputs(page->headings ? "</tr></thead><tbody>\n" : "<tbody>\n", page->stream);
    }
    page->in_table = true;
    page->section_rows++;
    fputs("<tr>", page->stream);
    for (; *cells; cells++)
        element(page, "td", strlen(*cells) <= SHORT_CELL ? "short" : NULL, *cells);
    fputs("</tr>\n", page->stream);
}

void page_end(struct page *page)
{
    page_end_table(page, NULL);
    fputs("\n<footer>Simulated with bqsim. The page was written by version " BQSIM_VERSION
          ".</footer>\n</body>\n</html>\n",
          page->stream);
}

struct page_text page_format(const char *format, ...)
{
    struct page_text result;
    struct buffer text = BUFFER_OVER(result.text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&text, format, arguments);
    va_end(arguments);
    return result;
}

const char *text_in(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double number_in(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

struct units_text time_in(const json_t *object, const char *key)
{
    double time_s = number_in(object, key);
    if (!(time_s >= 0 && time_s < 9e9))
        return (struct units_text){""};
    return units_duration_text(s_to_ns(time_s < 60 ? time_s : round(time_s)));
}

struct page_text value_in(const json_t *object, const char *key, int digits)
{
    const json_t *value = json_object_get(object, key);
    struct page_text result;
    struct buffer text = BUFFER_OVER(result.text);
    if (json_is_real(value)) {
        units_format_number(&text, json_real_value(value), digits);
    } else if (json_is_string(value)) {
        buffer_add(&text, "%s", json_string_value(value));
    } else if (value && !json_is_null(value)) {
        char *dumped = json_dumps(value, JSON_ENCODE_ANY);
        buffer_add(&text, "%s", dumped ? dumped : "");
        free(dumped);
    }
    return result;
}

json_t *page_read_json(const char *path, struct error *error)
{
    struct arena memory = {0};
    const char *text = text_read_file(path, LARGEST_REPORT, NULL, &memory, error);
    json_error_t cause;
    json_t *root = text ? json_loads(text, 0, &cause) : NULL;
    if (text && !root)
        fail_at(error, (struct location){path, cause.line > 0 ? (unsigned)cause.line : 0},
                "this is not JSON: %s", cause.text);
    arena_free(&memory);
    double format = number_in(root, "format");
    if (!root || (format == 1 && json_is_boolean(json_object_get(root, "passed"))))
        return root;
    if (format > 1)
        fail(error, "%s: this file has format %g, and needs a newer bqsim", path, format);
    else
        fail(error, "%s: bqsim did not write this file", path);
    json_decref(root);
    return NULL;
}
