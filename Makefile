# Short names for the tasks of make.py, which also sets up .venv. Without make: python make.py [TASK]
PYTHON ?= python3
CORES ?= 8

.PHONY: all build test lint docs archive unlock benchmark setup

all: build

build test lint docs archive unlock benchmark setup:
	$(PYTHON) make.py $@ --cores $(CORES)
