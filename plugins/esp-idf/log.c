/* esp_log.h and esp_err.h. */
#include "plugins/esp-idf/idf.h"

static struct tag_level {
    struct tag_level *next;
    esp_log_level_t level;
    char tag[];
} * levels;
static vprintf_like_t printer = vprintf;

void esp_log_level_set(const char *tag, esp_log_level_t level)
{
    struct tag_level **link = &levels;
    while (*link) {
        struct tag_level *old = *link;
        if (strcmp(tag, "*") == 0 || strcmp(tag, old->tag) == 0) {
            *link = old->next;
            free(old);
        } else {
            link = &old->next;
        }
    }
    struct tag_level *entry = rtos_allocate(sizeof *entry + strlen(tag) + 1);
    memcpy(entry->tag, tag, strlen(tag));
    entry->level = level;
    entry->next = levels;
    levels = entry;
}

esp_log_level_t esp_log_level_get(const char *tag)
{
    for (const struct tag_level *entry = levels; entry; entry = entry->next)
        if (strcmp(entry->tag, tag) == 0 || strcmp(entry->tag, "*") == 0)
            return entry->level;
    return (esp_log_level_t)idf_config.log_level;
}

vprintf_like_t esp_log_set_vprintf(vprintf_like_t print)
{
    vprintf_like_t before = printer;
    printer = print;
    return before;
}

uint32_t esp_log_timestamp(void)
{
    return (uint32_t)(rtos_ticks() * 1000 / rtos_config.tick_hz);
}

void esp_log_writev(esp_log_level_t level, const char *tag, const char *format, va_list arguments)
{
    if (level <= esp_log_level_get(tag))
        printer(format, arguments);
}

void esp_log_write(esp_log_level_t level, const char *tag, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    esp_log_writev(level, tag, format, arguments);
    va_end(arguments);
}

void idf_log_bytes(const char *tag, const void *bytes, size_t count, esp_log_level_t level,
                   const char *format)
{
    enum { PER_LINE = 16 };
    for (size_t first = 0; first < count; first += PER_LINE) {
        char line[4 * PER_LINE];
        size_t length = 0;
        for (size_t i = first; i < count && i < first + PER_LINE; i++)
            length += (size_t)snprintf(line + length, sizeof line - length, format,
                                       ((const uint8_t *)bytes)[i]);
        ESP_LOG_LEVEL(level, tag, "%s", line);
    }
}

const char *esp_err_to_name(esp_err_t code)
{
#define NAMED(name)                                                                                \
    {                                                                                              \
        name, #name                                                                                \
    }
    static const struct {
        esp_err_t code;
        const char *name;
    } names[] = {NAMED(ESP_OK),
                 NAMED(ESP_FAIL),
                 NAMED(ESP_ERR_NO_MEM),
                 NAMED(ESP_ERR_INVALID_ARG),
                 NAMED(ESP_ERR_INVALID_STATE),
                 NAMED(ESP_ERR_INVALID_SIZE),
                 NAMED(ESP_ERR_NOT_FOUND),
                 NAMED(ESP_ERR_NOT_SUPPORTED),
                 NAMED(ESP_ERR_TIMEOUT),
                 NAMED(ESP_ERR_INVALID_RESPONSE),
                 NAMED(ESP_ERR_INVALID_CRC),
                 NAMED(ESP_ERR_INVALID_VERSION),
                 NAMED(ESP_ERR_INVALID_MAC),
                 NAMED(ESP_ERR_NOT_FINISHED),
                 NAMED(ESP_ERR_NOT_ALLOWED),
                 NAMED(ESP_ERR_NVS_NOT_FOUND)};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (names[i].code == code)
            return names[i].name;
    return "UNKNOWN ERROR";
}

esp_err_t idf_check(esp_err_t code, const char *file, int line, const char *expression, bool aborts)
{
    if (code == ESP_OK)
        return code;
    if (aborts)
        host_fail("ESP_ERROR_CHECK failed with %s at %s:%d: %s", esp_err_to_name(code),
                  basename(file), line, expression);
    printf("ESP_ERROR_CHECK_WITHOUT_ABORT failed: esp_err_t 0x%x (%s) at %s:%d\nexpression: %s\n",
           (unsigned)code, esp_err_to_name(code), basename(file), line, expression);
    return code;
}
