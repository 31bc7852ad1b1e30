# Debian's python3-* packages are for this interpreter, whatever else is on PATH.
PYTHON ?= /usr/bin/python3

# $(call unittest,FOLDER[,PATTERN]) runs FOLDER's test_*.py against the programs in $(OUT).
# Use it in recipes only: this file is included after most others.
unittest = OCBA_BUILD=$(abspath $(OUT)) PYTHONDONTWRITEBYTECODE=1 \
	PYTHONPATH=$(CURDIR)/tests:$(CURDIR)/tests/support:$(CURDIR)/clients/python/src \
	$(PYTHON) -m unittest discover -s $(1) -p '$(or $(2),test_*.py)'
