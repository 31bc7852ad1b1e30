.PHONY: test-dashboard bench-dashboard dashboard-picture
TESTS += test-dashboard

test-dashboard: $(OUT)/ocbad
	@$(call unittest,tests/dashboard)

bench-dashboard: $(OUT)/ocbad
	@OCBA_BUILD=$(abspath $(OUT)) PYTHONPATH=tests $(PYTHON) -B tests/dashboard/latency.py

dashboard-picture: $(OUT)/ocbad
	@OCBA_BUILD=$(abspath $(OUT)) PYTHONPATH=tests $(PYTHON) -B tests/dashboard/picture.py
