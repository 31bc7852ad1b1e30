.PHONY: test-trials
test-trials: $(OUT)/ocbad $(OUT)/ocba
	@$(call unittest,tests/trials)
TESTS += test-trials
