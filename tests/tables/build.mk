.PHONY: test-tables
test-tables: $(OUT)/ocbad $(OUT)/ocba
	@$(call unittest,tests/tables)
TESTS += test-tables
