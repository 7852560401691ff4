/* The C library's calls that would otherwise reach this computer. The linker's --wrap brings them.
 */
#include <errno.h>
#include <netdb.h>
#include <pthread.h>
#include <sys/time.h>

#include "plugins/esp-idf/idf.h"

/* The real-time clock runs on through resets, from 1970 until it is set. */
BOARD_RETAINED static int64_t epoch_us;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the linker chooses the names. */
/* Less than a tick is a busy wait. */
int __wrap_usleep(uint32_t us)
{
    uint64_t tick_us = 1000000 / rtos_config.tick_hz;
    if (us < tick_us)
        esp_rom_delay_us(us);
    else
        vTaskDelay((TickType_t)((us + tick_us - 1) / tick_us));
    return 0;
}

unsigned __wrap_sleep(unsigned seconds)
{
    vTaskDelay(seconds * rtos_config.tick_hz);
    return 0;
}

int __wrap_nanosleep(const struct timespec *length, struct timespec *left)
{
    (void)left;
    if (length->tv_sec > 0)
        __wrap_sleep((unsigned)length->tv_sec);
    return __wrap_usleep((uint32_t)(length->tv_nsec / NS_PER_US));
}

static int64_t real_time_us(void)
{
    rtos_enter();
    return epoch_us + (board_is_running() ? (int64_t)(host_now_ns() / NS_PER_US) : 0);
}

int __wrap_gettimeofday(struct timeval *now, void *zone)
{
    (void)zone;
    int64_t us = real_time_us();
    *now = (struct timeval){us / 1000000, us % 1000000};
    return 0;
}

int __wrap_settimeofday(const struct timeval *now, const void *zone)
{
    (void)zone;
    if (now)
        epoch_us += now->tv_sec * 1000000 + now->tv_usec - real_time_us();
    return 0;
}

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
    int64_t us = clock == CLOCK_REALTIME ? real_time_us() : esp_timer_get_time();
    *now = (struct timespec){us / 1000000, us % 1000000 * NS_PER_US};
    return 0;
}

time_t __wrap_time(time_t *now)
{
    time_t seconds = real_time_us() / 1000000;
    return now ? *now = seconds : seconds;
}

/* std::chrono's steady_clock::now() and system_clock::now(). */
int64_t __wrap__ZNSt6chrono3_V212steady_clock3nowEv(void)
{
    return esp_timer_get_time() * NS_PER_US;
}

int64_t __wrap__ZNSt6chrono3_V212system_clock3nowEv(void)
{
    return real_time_us() * NS_PER_US;
}

/* All tasks are one thread, which would wait for itself. */
int __wrap_pthread_mutex_lock(pthread_mutex_t *mutex)
{
    int problem;
    while ((problem = pthread_mutex_trylock(mutex)) == EBUSY)
        vTaskDelay(1);
    return problem;
}

int __wrap_socket(void)
{
    board_ignore("socket");
    errno = ENETDOWN;
    return -1;
}

int __wrap_getaddrinfo(void)
{
    board_ignore("getaddrinfo");
    return EAI_FAIL;
}

void *__wrap_gethostbyname(void)
{
    board_ignore("gethostbyname");
    return NULL;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

#if !__GLIBC_PREREQ(2, 38)
size_t strlcpy(char *to, const char *from, size_t size)
{
    return (size_t)snprintf(to, size, "%s", from);
}

size_t strlcat(char *to, const char *from, size_t size)
{
    size_t length = strnlen(to, size);
    return length + strlcpy(to + length, from, size - length);
}
#endif
