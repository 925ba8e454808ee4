# A thin front to CMake. Each target first installs the Debian packages that it lacks.
BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=
MAKEFLAGS += --no-print-directory

.PHONY: all demo deb firmware test bench size lint format clean

all:
	@tools/install-packages build
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --parallel $(JOBS) --target iolab_product

demo: all
	$(BUILD)/iolab sim examples/iolab-TankSensor-20261220-IODD1.1.xml \
	    --pd-in Level=87.5 --pd-in Temperature=21.4 --write 24=cell-7 --read all

deb: all
	@tools/install-packages deb
	@cpack --config $(BUILD)/CPackConfig.cmake

firmware:
	@tools/install-packages build firmware
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --parallel $(JOBS) --target firmware
	@arm-none-eabi-size $(BUILD)/firmware/*.elf

test:
	@tools/install-packages build test firmware
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --parallel $(JOBS)
	@ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error

bench:
	@tools/install-packages build test cross bench
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --parallel $(JOBS) --target benchmarks
	@cmake --build $(BUILD) --parallel 1 --target $(if $(ONLY),run_bench_$(ONLY),run_benchmarks)

size:
	@tools/install-packages cross
	@tools/size

lint:
	@tools/install-packages build test firmware lint
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@tools/lint $(BUILD) $(FILES)

format:
	@git ls-files -z --cached --others --exclude-standard '*.c' '*.h' | xargs -0 clang-format -i
	@if [ -d $(BUILD)/web/stage/node_modules ]; then cmake --build $(BUILD) --target format_web >/dev/null; fi

clean:
	rm -rf $(BUILD)
