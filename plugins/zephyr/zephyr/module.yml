name: bqsim
build:
  cmake: .
  kconfig: Kconfig
  settings:
    dts_root: .
