.PHONY: test-package
TESTS += test-package

# What gets installed is the ordinary build. It is made before the tests start, so that
# `make install` only copies and races with no other goal.
test: all

test-package: $(OUT)/ocbad
	@$(call unittest,tests/package)
