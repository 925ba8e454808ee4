name: iolab
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
