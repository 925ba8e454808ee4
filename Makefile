# A thin front to CMake. Each target first installs the Debian packages that it lacks.
BUILD ?= build
JOBS ?= $(shell nproc)
# Many tests mostly wait, for a server or a port.
TEST_JOBS ?= $(shell expr 2 \* $(JOBS))
CMAKE_FLAGS ?=
FUZZ_SECONDS ?= 120
BARE = -DIOLAB_WORKBENCH=OFF -DIOLAB_INSTALL=OFF
MAKEFLAGS += --no-print-directory

.PHONY: all demo deb firmware test bench size fuzz tsan coverage lint format clean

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
	@ctest --test-dir $(BUILD) --parallel $(TEST_JOBS) --output-on-failure --no-tests=error

bench:
	@tools/install-packages build test cross bench
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@cmake --build $(BUILD) --parallel $(JOBS) --target benchmarks
	@cmake --build $(BUILD) --parallel 1 --target $(if $(ONLY),run_bench_$(ONLY),run_benchmarks)

size:
	@tools/install-packages cross
	@tools/size

fuzz:
	@tools/install-packages build test fuzz
	@cmake -S . -B $(BUILD)-fuzz --log-level=WARNING -DIOLAB_FUZZ=ON $(BARE) \
	    -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=None $(CMAKE_FLAGS)
	@cmake --build $(BUILD)-fuzz --parallel $(JOBS) --target iolab_cli $(if $(ONLY),$(ONLY:%=fuzz_%),fuzzers)
	@tools/fuzz $(BUILD)-fuzz $(FUZZ_SECONDS) $(ONLY)

# ThreadSanitizer needs the addresses that it expects, hence setarch.
tsan:
	@tools/install-packages build test
	@cmake -S . -B $(BUILD)-tsan --log-level=WARNING -DIOLAB_TSAN=ON $(BARE) \
	    -DCMAKE_BUILD_TYPE=None $(CMAKE_FLAGS)
	@cmake --build $(BUILD)-tsan --parallel $(JOBS) --target iolab_cli test_host_control_client
	@TSAN_OPTIONS="halt_on_error=1 $(TSAN_OPTIONS)" setarch -R ctest --test-dir $(BUILD)-tsan \
	    --parallel $(JOBS) --output-on-failure --no-tests=error \
	    -R '^(gateway/.*|host/control/client|cli/tester)$$'

coverage:
	@tools/install-packages build test coverage
	@cmake -S . -B $(BUILD)-coverage --log-level=WARNING -DIOLAB_COVERAGE=ON $(BARE) \
	    -DIOLAB_DATA=none $(CMAKE_FLAGS)
	@cmake --build $(BUILD)-coverage --parallel $(JOBS) --target c_tests
	@find $(BUILD)-coverage -name '*.gcda' -delete
	@ctest --test-dir $(BUILD)-coverage --parallel $(JOBS) --output-on-failure --no-tests=error -L '^c$$'
	@gcovr --root . --filter core/ --branches --fail-under-branch 90 --print-summary --txt \
	    --html-details $(BUILD)-coverage/core.html $(BUILD)-coverage/core

lint:
	@tools/install-packages build test firmware lint
	@cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
	@tools/lint $(BUILD) $(FILES)

format:
	@git ls-files -z --cached --others --exclude-standard '*.c' '*.h' | xargs -0 clang-format -i
	@if [ -d $(BUILD)/web/stage/node_modules ]; then cmake --build $(BUILD) --target format_web >/dev/null; fi

clean:
	rm -rf $(BUILD)
