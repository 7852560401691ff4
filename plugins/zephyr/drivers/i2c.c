/* An interrupt-driven I2C controller: other threads run during a transfer. */
#define DT_DRV_COMPAT bqsim_i2c

#include <bqsim/zephyr.h>
#include <zephyr/drivers/i2c.h>
#include <zephyr/dt-bindings/i2c/i2c.h>
#include <zephyr/irq.h>
#include <zephyr/kernel.h>

#if DT_HAS_COMPAT_STATUS_OKAY(DT_DRV_COMPAT)
BUILD_ASSERT(DT_NUM_INST_STATUS_OKAY(DT_DRV_COMPAT) == 1, "a bench has one I2C bus");

static K_SEM_DEFINE(lock, 1, 1);
static K_SEM_DEFINE(complete, 0, 1);
static uint32_t configuration;

static const uint32_t speeds_hz[] = {[I2C_SPEED_STANDARD] = I2C_BITRATE_STANDARD,
                                     [I2C_SPEED_FAST] = I2C_BITRATE_FAST,
                                     [I2C_SPEED_FAST_PLUS] = I2C_BITRATE_FAST_PLUS};

static int configure(const struct device *device, uint32_t wanted)
{
    uint32_t speed = I2C_SPEED_GET(wanted);
    if (wanted & I2C_ADDR_10_BITS || speed >= ARRAY_SIZE(speeds_hz) || !speeds_hz[speed])
        return -ENOTSUP;
    k_sem_take(&lock, K_FOREVER);
    int status = bqsim_zephyr_i2c_set_speed(speeds_hz[speed]);
    configuration = wanted;
    k_sem_give(&lock);
    return status == BQSIM_OK ? 0 : -EIO;
}

static int get_config(const struct device *device, uint32_t *result)
{
    *result = configuration;
    return 0;
}

static void on_interrupt(const void *unused)
{
    k_sem_give(&complete);
}

static int transact(uint8_t address, const struct bqsim_zephyr_piece *pieces, size_t count)
{
    int status = bqsim_zephyr_i2c_begin(address, pieces, count);
    /* So that a loop of retries lets time pass. */
    if (status != BQSIM_BUSY)
        k_busy_wait(1);
    for (; status == BQSIM_BUSY; status = bqsim_zephyr_i2c_status())
        k_sem_take(&complete, K_FOREVER);
    return status == BQSIM_OK ? 0 : -EIO;
}

static int transfer(const struct device *device, struct i2c_msg *messages, uint8_t count,
                    uint16_t address)
{
    static struct bqsim_zephyr_piece pieces[UINT8_MAX];
    if (k_is_in_isr() || k_is_pre_kernel())
        return -EWOULDBLOCK;
    for (size_t i = 0; i < count; i++)
        if (messages[i].flags & I2C_MSG_ADDR_10_BITS)
            return -ENOTSUP;
    k_sem_take(&lock, K_FOREVER);
    int result = 0;
    for (size_t i = 0, waiting = 0; i < count && result == 0; i++) {
        const struct i2c_msg *message = &messages[i];
        pieces[waiting++] =
            (struct bqsim_zephyr_piece){message->buf, message->len, message->flags & I2C_MSG_READ,
                                        message->flags & I2C_MSG_RESTART};
        if (message->flags & I2C_MSG_STOP || i + 1 == count) {
            result = transact(address & 0x7F, pieces, waiting);
            waiting = 0;
        }
    }
    k_sem_give(&lock);
    return result;
}

static int init(const struct device *device)
{
    uint32_t hz = DT_INST_PROP_OR(0, clock_frequency, I2C_BITRATE_STANDARD);
    uint32_t speed = I2C_SPEED_STANDARD;
    while (speed < I2C_SPEED_FAST_PLUS && speeds_hz[speed] < hz)
        speed++;
    configuration = I2C_MODE_CONTROLLER | I2C_SPEED_SET(speed);
    IRQ_CONNECT(CONFIG_BQSIM_I2C_IRQ, 2, on_interrupt, NULL, 0);
    irq_enable(CONFIG_BQSIM_I2C_IRQ);
    return bqsim_zephyr_i2c_set_speed(hz) == BQSIM_OK ? 0 : -EIO;
}

/* Later versions keep each class's tables in a section of their own. */
#ifdef DEVICE_API
static DEVICE_API(i2c, api)
#else
static const struct i2c_driver_api api
#endif
    = {.configure = configure, .get_config = get_config, .transfer = transfer};

I2C_DEVICE_DT_INST_DEFINE(0, init, NULL, NULL, NULL, POST_KERNEL, CONFIG_I2C_INIT_PRIORITY, &api);
#endif
