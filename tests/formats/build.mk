.PHONY: test-formats
test-formats: $(OUT)/ocbad $(OUT)/ocba
	@$(call unittest,tests/formats)
TESTS += test-formats
