/* esp_timer.h, and the other clocks and delays. */
#include "plugins/esp-idf/idf.h"

enum { TASK_PRIORITY = 22, SHORTEST_PERIOD_US = 50, READ_NS = 500 };

struct esp_timer {
    struct rtos_job job;
    esp_timer_create_args_t settings;
    uint64_t period_ns;
};

static struct rtos_service service = {"esp_timer", TASK_PRIORITY};

int64_t esp_timer_get_time(void)
{
    board_pin_call(READ_NS);
    return (int64_t)(board_now_ns() / NS_PER_US);
}

uint32_t esp_cpu_get_cycle_count(void)
{
    return (uint32_t)(board_clock_ns() * idf_config.cpu_mhz / NS_PER_US);
}

void esp_rom_delay_us(uint32_t us)
{
    board_delay_ns(us * (uint64_t)NS_PER_US);
}

static void expire(struct rtos_job *job)
{
    esp_timer_handle_t timer = (esp_timer_handle_t)job;
    uint64_t now_ns = board_now_ns();
    bool skips =
        timer->settings.skip_unhandled_events && now_ns - job->due_ns >= 2 * timer->period_ns;
    if (timer->period_ns)
        rtos_job_start(&service, job, (skips ? now_ns : job->due_ns) + timer->period_ns);
    timer->settings.callback(timer->settings.arg);
}

esp_err_t esp_timer_create(const esp_timer_create_args_t *settings, esp_timer_handle_t *created)
{
    if (!settings || !settings->callback || !created)
        return ESP_ERR_INVALID_ARG;
    *created = rtos_allocate(sizeof **created);
    **created = (struct esp_timer){{expire}, *settings};
    return ESP_OK;
}

static esp_err_t check(esp_timer_handle_t timer, bool must_run)
{
    rtos_enter();
    if (!timer)
        return ESP_ERR_INVALID_ARG;
    return timer->job.listed == must_run ? ESP_OK : ESP_ERR_INVALID_STATE;
}

static esp_err_t start(esp_timer_handle_t timer, uint64_t us, bool repeats, bool must_run)
{
    const uint64_t longest_us = INT64_MAX / NS_PER_US;
    esp_err_t problem = check(timer, must_run);
    if (problem != ESP_OK)
        return problem;
    us = repeats && us < SHORTEST_PERIOD_US ? SHORTEST_PERIOD_US : us;
    uint64_t ns = (us < longest_us ? us : longest_us) * NS_PER_US;
    timer->period_ns = repeats ? ns : 0;
    rtos_job_start(&service, &timer->job, board_now_ns() + ns);
    return ESP_OK;
}

esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t us)
{
    return start(timer, us, false, false);
}

esp_err_t esp_timer_start_periodic(esp_timer_handle_t timer, uint64_t us)
{
    return start(timer, us, true, false);
}

esp_err_t esp_timer_restart(esp_timer_handle_t timer, uint64_t us)
{
    return start(timer, us, timer && timer->period_ns, true);
}

esp_err_t esp_timer_stop(esp_timer_handle_t timer)
{
    esp_err_t problem = check(timer, true);
    if (problem == ESP_OK)
        rtos_job_stop(&service, &timer->job);
    return problem;
}

esp_err_t esp_timer_delete(esp_timer_handle_t timer)
{
    esp_err_t problem = check(timer, false);
    if (problem == ESP_OK)
        free(timer);
    return problem;
}

bool esp_timer_is_active(esp_timer_handle_t timer)
{
    return check(timer, true) == ESP_OK;
}
