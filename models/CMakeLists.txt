pkg_check_modules(MD REQUIRED IMPORTED_TARGET libmd)

add_group(models/core USES m)
add_group(models/analog USES bqsim_core)
add_group(models/bus USES bqsim_core)
add_group(models/cell USES bqsim_core)
add_group(models/devices USES bqsim_core)
# Not the cell: firmware sees only what silicon sees.
add_group(models/chips USES bqsim_analog bqsim_bus PkgConfig::MD)
