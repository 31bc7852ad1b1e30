# A goal for each file, so that they run side by side.
CLI_TESTS := $(patsubst tests/cli/test_%.py,test-cli-%,$(wildcard tests/cli/test_*.py))

.PHONY: test-cli $(CLI_TESTS)
test-cli: $(CLI_TESTS)
TESTS += test-cli

$(CLI_TESTS): test-cli-%: $(OUT)/ocba $(OUT)/ocbad
	@$(call unittest,tests/cli,test_$*.py)

test-cli-help: man
