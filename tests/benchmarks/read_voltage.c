/* A Linux program for `bqsim exec`: reads a bq27500's Voltage() as often as its argument says. */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { GAUGE_ADDRESS = 0x55, VOLTAGE = 0x08, START_UP_S = 5 };

int main(int argc, char **argv)
{
    int bus = open("/dev/i2c-1", O_RDWR);
    if (argc != 2 || bus < 0 || ioctl(bus, I2C_SLAVE, GAUGE_ADDRESS) != 0)
        return 2;
    sleep(START_UP_S);
    for (long left = strtol(argv[1], NULL, 10); left > 0; left--) {
        union i2c_smbus_data reply = {0};
        struct i2c_smbus_ioctl_data request = {I2C_SMBUS_READ, VOLTAGE, I2C_SMBUS_WORD_DATA,
                                               &reply};
        if (ioctl(bus, I2C_SMBUS, &request) != 0 || reply.word < 3900 || reply.word > 4200) {
            fprintf(stderr, "read_voltage: got %d mV\n", reply.word);
            return 1;
        }
    }
    return 0;
}
