/*
 * The descriptor is of an empty, sealed file in memory, and its settings are kept in the file
 * offset. So dup, fork and exec share them just as they share those of the real device, and other
 * files pay nothing unless a read finds their end or a write is refused.
 */
#include "sim/cosim/preload/device.h"

#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <unistd.h>

#include "sim/cosim/preload/i2c.h"
#include "sim/cosim/preload/signals.h"
#include "sim/cosim/preload/sockets.h"
#include "sim/cosim/preload/wrap.h"

/* An offset that no real file reaches. */
#define DEVICE_MARK INT64_C(0x6271736900000000)

enum setting {
    ADDRESS = 0x3FF,
    TEN_BIT = 1 << 10,
    PEC = 1 << 11,
    READABLE = 1 << 12,
    WRITABLE = 1 << 13,
    ALL_SETTINGS = (1 << 14) - 1
};

static bool get_settings(int file, unsigned *settings)
{
    int saved_errno = errno;
    off64_t offset = REAL(lseek64)(file, 0, SEEK_CUR);
    errno = saved_errno;
    *settings = (unsigned)(offset & ALL_SETTINGS);
    return offset - *settings == DEVICE_MARK && client_channel();
}

static int set_settings(int file, unsigned settings)
{
    return REAL(lseek64)(file, DEVICE_MARK + settings, SEEK_SET) < 0 ? -1 : 0;
}

bool device_is(int file)
{
    unsigned settings;
    return get_settings(file, &settings);
}

int device_open(int flags)
{
    if (flags & O_DIRECTORY)
        return fail_with(ENOTDIR);
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return fail_with(EEXIST);
    int file = memfd_create("i2c", MFD_ALLOW_SEALING | (flags & O_CLOEXEC ? MFD_CLOEXEC : 0));
    if (file < 0)
        return -1;
    int access = flags & O_ACCMODE;
    fcntl(file, F_ADD_SEALS, F_SEAL_GROW | F_SEAL_WRITE);
    set_settings(file, (access != O_WRONLY ? READABLE : 0U) | (access != O_RDONLY ? WRITABLE : 0U));
    return file;
}

static uint16_t message_flags(unsigned settings)
{
    return settings & TEN_BIT ? I2C_M_TEN : 0;
}

static ssize_t move_bytes(unsigned settings, enum setting way, const void *bytes, size_t count)
{
    if (!(settings & way))
        return fail_with(EBADF);
    struct i2c_msg message = {
        .addr = settings & ADDRESS,
        .flags = message_flags(settings) | (way == READABLE ? I2C_M_RD : 0),
        .len = (uint16_t)(count < CHANNEL_MESSAGE_BYTES ? count : CHANNEL_MESSAGE_BYTES),
        .buf = (uint8_t *)bytes};
    int error = i2c_transfer(&message, 1);
    return error ? fail_with(error) : message.len;
}

/* Each part is a transfer of its own. */
static ssize_t move_parts(unsigned settings, enum setting way, const struct iovec *parts, int count)
{
    ssize_t total = 0;
    for (const struct iovec *part = parts; part < parts + count; part++) {
        ssize_t done = part->iov_len ? move_bytes(settings, way, part->iov_base, part->iov_len) : 0;
        if (done < 0)
            return total ? total : -1;
        total += done;
        if ((size_t)done < part->iov_len)
            break;
    }
    return total;
}

static bool was_device_write(int file, ssize_t done, unsigned *settings)
{
    return (done == 0 || (done < 0 && errno == EPERM)) && get_settings(file, settings);
}

WRAP(ssize_t, read, int file, void *bytes, size_t count)
{
    unsigned settings;
    ssize_t done = socket_await(file, POLLIN, 0) ? REAL(read)(file, bytes, count) : -1;
    signals_amend_read(file, bytes, done);
    return done == 0 && get_settings(file, &settings) ? move_bytes(settings, READABLE, bytes, count)
                                                      : done;
}

WRAP(ssize_t, __read_chk, int file, void *bytes, size_t count, size_t room)
{
    return count > room ? WRAPPED(__read_chk)(file, bytes, count, room)
                        : wrap_read(file, bytes, count);
}

WRAP(ssize_t, write, int file, const void *bytes, size_t count)
{
    unsigned settings;
    ssize_t done = socket_has_limit(file, POLLOUT, 0) ? send(file, bytes, count, 0)
                                                      : REAL(write)(file, bytes, count);
    return was_device_write(file, done, &settings) ? move_bytes(settings, WRITABLE, bytes, count)
                                                   : done;
}

WRAP(ssize_t, readv, int file, const struct iovec *parts, int count)
{
    unsigned settings;
    ssize_t done = socket_await(file, POLLIN, 0) ? REAL(readv)(file, parts, count) : -1;
    return done == 0 && get_settings(file, &settings) ? move_parts(settings, READABLE, parts, count)
                                                      : done;
}

WRAP(ssize_t, writev, int file, const struct iovec *parts, int count)
{
    unsigned settings;
    ssize_t done = socket_await(file, POLLOUT, 0) ? REAL(writev)(file, parts, count) : -1;
    return was_device_write(file, done, &settings) ? move_parts(settings, WRITABLE, parts, count)
                                                   : done;
}

WRAP(off64_t, lseek64, int file, off64_t offset, int whence)
{
    return device_is(file) ? fail_with(ESPIPE) : REAL(lseek64)(file, offset, whence);
}

WRAP(off_t, lseek, int file, off_t offset, int whence)
{
    return device_is(file) ? fail_with(ESPIPE) : REAL(lseek)(file, offset, whence);
}

static int transfer_messages(const struct i2c_rdwr_ioctl_data *call)
{
    struct i2c_msg messages[I2C_RDWR_IOCTL_MAX_MSGS];
    if (!call)
        return fail_with(EFAULT);
    if (!call->msgs || call->nmsgs == 0 || call->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
        return fail_with(EINVAL);
    for (unsigned i = 0; i < call->nmsgs; i++) {
        struct i2c_msg *message = &messages[i];
        *message = call->msgs[i];
        if (message->len > CHANNEL_MESSAGE_BYTES)
            return fail_with(EINVAL);
        if (!(message->flags & I2C_M_RECV_LEN))
            continue;
        /* The buffer's first byte says how many bytes there are besides the block. */
        if (!(message->flags & I2C_M_RD) || message->len == 0 || !message->buf ||
            message->buf[0] == 0 || message->len < message->buf[0] + I2C_SMBUS_BLOCK_MAX)
            return fail_with(EINVAL);
        message->len = message->buf[0];
    }
    int error = i2c_transfer(messages, call->nmsgs);
    return error ? fail_with(error) : (int)call->nmsgs;
}

static int control(int file, unsigned settings, unsigned request, void *pointer)
{
    uintptr_t value = (uintptr_t)pointer;
    switch (request) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
        if (value > (settings & TEN_BIT ? ADDRESS : 0x7FU))
            return fail_with(EINVAL);
        return set_settings(file, (settings & ~(unsigned)ADDRESS) | (unsigned)value);
    case I2C_TENBIT:
    case I2C_PEC: {
        unsigned bit = request == I2C_PEC ? PEC : TEN_BIT;
        return set_settings(file, value ? settings | bit : settings & ~bit);
    }
    case I2C_RETRIES:
    case I2C_TIMEOUT:
        if (value > INT_MAX)
            return fail_with(EINVAL);
        if (request == I2C_RETRIES)
            client_channel()->retries = (int)value;
        else
            client_channel()->timeout_ns = (int64_t)value * 10 * NS_PER_MS;
        return 0;
    case I2C_FUNCS:
        if (!pointer)
            return fail_with(EFAULT);
        *(unsigned long *)pointer = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL_ALL;
        return 0;
    case I2C_RDWR:
        return transfer_messages(pointer);
    case I2C_SMBUS:
        if (!pointer)
            return fail_with(EFAULT);
        return status_of(
            i2c_smbus(settings & ADDRESS, message_flags(settings), settings & PEC, pointer));
    default:
        return fail_with(ENOTTY);
    }
}

WRAP(int, ioctl, int file, unsigned long request, ...)
{
    va_list list;
    va_start(list, request);
    void *argument = va_arg(list, void *);
    va_end(list);
    unsigned settings;
    if ((unsigned)request >> _IOC_TYPESHIFT != _IOC_TYPE(I2C_SLAVE) || !client_channel())
        return REAL(ioctl)(file, request, argument);
    if (get_settings(file, &settings))
        return control(file, settings, (unsigned)request, argument);
    /* A real bus under another name is the guard's to report. */
    struct stat status;
    if (fstat(file, &status) != 0)
        return -1;
    bool is_bus = S_ISCHR(status.st_mode) && major(status.st_rdev) == CHANNEL_MAJOR;
    return is_bus ? REAL(ioctl)(file, request, argument) : fail_with(ENOTTY);
}

/* The C library's own streams would go to the kernel directly. A cookie is the descriptor. */
union cookie {
    void *pointer;
    int file;
};

static ssize_t read_stream(void *cookie, char *bytes, size_t count)
{
    return wrap_read((union cookie){cookie}.file, bytes, count);
}

static ssize_t write_stream(void *cookie, const char *bytes, size_t count)
{
    ssize_t done = wrap_write((union cookie){cookie}.file, bytes, count);
    return done < 0 ? 0 : done;
}

static int seek_stream(void *cookie, off64_t *offset, int whence)
{
    *offset = wrap_lseek64((union cookie){cookie}.file, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int close_stream(void *cookie)
{
    return close((union cookie){cookie}.file);
}

FILE *device_stream(int file, const char *mode)
{
    union cookie cookie = {NULL};
    cookie.file = file;
    FILE *stream =
        fopencookie(cookie.pointer, mode,
                    (cookie_io_functions_t){read_stream, write_stream, seek_stream, close_stream});
    /* For ioctl(fileno(stream), ...). */
    if (stream)
        stream->_fileno = file;
    return stream;
}

WRAP(FILE *, fdopen, int file, const char *mode)
{
    return device_is(file) ? device_stream(file, mode) : REAL(fdopen)(file, mode);
}
