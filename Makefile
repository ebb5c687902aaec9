# The commands that the README promises. Each installs what is missing and builds what it needs.
BUILD ?= build
JOBS ?= $(shell nproc)
MAKEFLAGS += --no-print-directory

.PHONY: all demo python test bench package clean

all:
	scripts/install-packages.sh build
	cmake -S . -B $(BUILD) $(CMAKE_FLAGS)
	cmake --build $(BUILD) -j $(JOBS) --target pathmill

demo: all
	scripts/demo.sh $(BUILD)/pathmill $(BUILD)/demo

python:
	scripts/install-packages.sh build python
	cmake -S . -B $(BUILD) -DPATHMILL_MODULE=ON $(CMAKE_FLAGS)
	cmake --build $(BUILD) -j $(JOBS) --target python

test:
	scripts/install-packages.sh build python test
	cmake -S . -B $(BUILD) -DPATHMILL_TESTS=ON $(CMAKE_FLAGS)
	cmake --build $(BUILD) -j $(JOBS)
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure

bench:
	scripts/install-packages.sh build python test bench
	cmake -S . -B $(BUILD) -DPATHMILL_TESTS=ON $(CMAKE_FLAGS)
	cmake --build $(BUILD) -j $(JOBS) --target pathmill python boost_peer wide_library
	/usr/bin/python3 tests/bench/bench.py --build $(BUILD) $(BENCH_FLAGS)

package: all
	scripts/install-packages.sh package
	cmake --build $(BUILD) -j $(JOBS) --target package

clean:
	rm -rf $(BUILD)
