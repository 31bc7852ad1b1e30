.PHONY: test-simulate
TESTS += test-simulate

test-simulate: $(OUT)/ocba $(OUT)/example1
	@$(call unittest,tests/simulate)
