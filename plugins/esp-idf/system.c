/* Start-up, sleep and resets. */
#include <link.h>

#include "plugins/esp-idf/idf.h"

enum { BOOT_MS = 300, UART_FIFO_BYTES = 128 };

void app_main(void);

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the linker chooses the names. */
extern char __start_board_retained[], __stop_board_retained[], __start_idf_rtc_data[],
    __stop_idf_rtc_data[];
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

/* The plugin's variables as they were at the start, which a reset brings back. */
BOARD_RETAINED static struct {
    char *start, *copy;
    size_t size;
    ucontext_t boot;
    esp_reset_reason_t reason;
    esp_sleep_wakeup_cause_t cause;
} image;
/* So that the section exists. */
RTC_DATA_ATTR __attribute__((used, retain)) static char rtc_data;

static struct {
    uint64_t after_ns;
    struct board_pin *pin;
    bool level;
} wake = {RTOS_NEVER};

/* The writable segment that holds `image`, less the part that is read-only after loading. */
static int find_variables(struct dl_phdr_info *object, size_t size, void *context)
{
    uintptr_t start = 0, end = 0, fixed_end = 0, own = (uintptr_t)&image - object->dlpi_addr;
    (void)size, (void)context;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *part = &object->dlpi_phdr[i];
        if (part->p_type == PT_GNU_RELRO)
            fixed_end = part->p_vaddr + part->p_memsz;
        if (part->p_type == PT_LOAD && own - part->p_vaddr < part->p_memsz) {
            start = part->p_vaddr;
            end = start + part->p_memsz;
        }
    }
    start = fixed_end > start ? fixed_end : start;
    image.start = (char *)&image - (own - start);
    image.size = end - start;
    return end != 0;
}

static bool lies_in(const volatile char *byte, const char *start, const char *stop)
{
    return (uintptr_t)byte - (uintptr_t)start < (uintptr_t)stop - (uintptr_t)start;
}

/* Byte by byte, since ASan's memcpy refuses the space between variables. */
static void copy_variables(volatile char *to, const volatile char *from, bool keeps_rtc)
{
    for (size_t i = 0, size = image.size; i < size; i++)
        if (!lies_in(to + i, __start_board_retained, __stop_board_retained) &&
            !(keeps_rtc && lies_in(to + i, __start_idf_rtc_data, __stop_idf_rtc_data)))
            to[i] = from[i];
}

int main(void)
{
    dl_iterate_phdr(find_variables, NULL);
    image.copy = rtos_allocate(image.size);
    image.reason = ESP_RST_POWERON;
    copy_variables(image.copy, image.start, false);
    getcontext(&image.boot);
    board_stdio_baud = idf_config.console_baud;
    board_stdio_buffered = UART_FIFO_BYTES;
    board_boot(BOOT_MS);
    board_set_interrupts(true);
    rtos_enter();
    app_main();
    vTaskDelete(NULL);
    return 0;
}

static _Noreturn void reset(esp_reset_reason_t reason)
{
    board_list_ignored();
    rtos_restart();
    image.reason = reason;
    copy_variables(image.start, image.copy, reason == ESP_RST_DEEPSLEEP);
    setcontext(&image.boot);
    abort();
}

static void power_down(void)
{
    rtos_assert(!board_in_handler(),
                "reset the chip or made it sleep, which is not simulated there");
    vPortEnterCritical();
    idf_release_pins();
    host_i2c_transfer_open(NULL, 0);
}

void esp_restart(void)
{
    power_down();
    image.cause = ESP_SLEEP_WAKEUP_UNDEFINED;
    reset(ESP_RST_SW);
}

void esp_system_abort(const char *reason)
{
    host_fail("it called esp_system_abort: %s", reason);
}

esp_reset_reason_t esp_reset_reason(void)
{
    return image.reason;
}

esp_sleep_wakeup_cause_t esp_sleep_get_wakeup_cause(void)
{
    return image.cause;
}

esp_err_t esp_sleep_enable_timer_wakeup(uint64_t us)
{
    wake.after_ns = us < INT64_MAX / NS_PER_US ? us * NS_PER_US : RTOS_NEVER;
    return ESP_OK;
}

esp_err_t esp_sleep_enable_ext0_wakeup(gpio_num_t pin, int level)
{
    if (!GPIO_IS_VALID_GPIO(pin) || level < 0 || level > 1)
        return ESP_ERR_INVALID_ARG;
    wake.pin = idf_pin(pin);
    wake.level = level;
    return ESP_OK;
}

esp_err_t esp_sleep_disable_wakeup_source(esp_sleep_source_t source)
{
    if (source == ESP_SLEEP_WAKEUP_ALL || source == ESP_SLEEP_WAKEUP_TIMER)
        wake.after_ns = RTOS_NEVER;
    if (source == ESP_SLEEP_WAKEUP_ALL || source == ESP_SLEEP_WAKEUP_EXT0)
        wake.pin = NULL;
    return ESP_OK;
}

/* Interrupts are off, so the pin is looked at whenever the bench changes. */
static void sleep_until_woken(void)
{
    const struct board_pin *pin = wake.pin && wake.pin->line != HOST_NO_PIN ? wake.pin : NULL;
    uint64_t start_ns = host_now_ns(), spent_ns = 0;
    board_sync();
    if (!pin && wake.after_ns == RTOS_NEVER)
        host_remark("bqsim: the program sleeps with no timer or wired EXT0 pin, and nothing else "
                    "wakes it here");
    while (spent_ns < wake.after_ns && !(pin && board_pin_peek(pin) == wake.level)) {
        uint64_t step_ns = pin ? host_next_event_ns() - host_now_ns() + 1 : NS_PER_DAY;
        host_delay_ns(step_ns < wake.after_ns - spent_ns ? step_ns : wake.after_ns - spent_ns);
        spent_ns = host_now_ns() - start_ns;
    }
    image.cause = spent_ns < wake.after_ns ? ESP_SLEEP_WAKEUP_EXT0 : ESP_SLEEP_WAKEUP_TIMER;
}

esp_err_t esp_light_sleep_start(void)
{
    vPortEnterCritical();
    sleep_until_woken();
    vPortExitCritical();
    return ESP_OK;
}

void esp_deep_sleep_start(void)
{
    power_down();
    sleep_until_woken();
    reset(ESP_RST_DEEPSLEEP);
}

void esp_deep_sleep(uint64_t us)
{
    esp_sleep_enable_timer_wakeup(us);
    esp_deep_sleep_start();
}
