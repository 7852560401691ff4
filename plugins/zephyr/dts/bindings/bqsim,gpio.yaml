description: GPIO lines that are wired to the gauge's pins and the bus lines of a bqsim bench

compatible: "bqsim,gpio"

include: [gpio-controller.yaml, base.yaml]

properties:
  gpio-line-names:
    required: true
    description: What each line is wired to, such as "GPOUT" or "SCL". "" is nothing.

  "#gpio-cells":
    const: 2

gpio-cells:
  - pin
  - flags
