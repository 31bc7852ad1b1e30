# What a release made public keeps working. Each release has a folder here, named for its commit.
.PHONY: test-released
TESTS += test-released

test-released: $(OUT)/ocbad $(OUT)/ocba $(OUT)/libocba.so
	@SANITIZE='$(SANITIZE_$(VARIANT))' $(call unittest,tests/released)
