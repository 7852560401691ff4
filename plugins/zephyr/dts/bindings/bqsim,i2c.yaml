description: The I2C controller on the bus of a bqsim bench

compatible: "bqsim,i2c"

include: i2c-controller.yaml
