.PHONY: test-dashboard bench-dashboard
TESTS += test-dashboard

test-dashboard: $(OUT)/ocbad
	@$(call unittest,tests/dashboard)

bench-dashboard: $(OUT)/ocbad
	@OCBA_BUILD=$(abspath $(OUT)) PYTHONPATH=tests $(PYTHON) -B tests/dashboard/latency.py
