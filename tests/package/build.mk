.PHONY: test-package
TESTS += test-package

test-package: $(OUT)/ocbad
	@$(call unittest,tests/package)
