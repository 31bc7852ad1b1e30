.PHONY: test-docs
test-docs: $(OUT)/ocbad $(OUT)/ocba
	@$(call unittest,tests/docs)
TESTS += test-docs
