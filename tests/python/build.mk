.PHONY: test-python
TESTS += test-python

test-python: $(OUT)/ocbad
	@$(call unittest,tests/python)
