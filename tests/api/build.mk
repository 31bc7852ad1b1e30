# Each tests/api/*_test.c is a libcheck program that drives the real daemon. `make VARIANT=asan
# api-leases` runs one; test-api runs all, then checks the replies they logged against the schema.
API_TESTS := $(patsubst tests/api/%_test.c,api-%,$(wildcard tests/api/*_test.c))
API_HARNESS := $(OUT)/api-harness.a
API_HARNESS_LIBS := -lcurl -lsqlite3 $(COMMON_LIBS)

$(API_HARNESS): $(call objects,$(wildcard tests/api/harness/*.c)) $(COMMON_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(OUT)/tests/api/%_test: $(OUT)/obj/tests/api/%_test.o $(OUT)/obj/tests/unit/support/main.o $(API_HARNESS)
	@mkdir -p $(@D)
	@$(LINK) $^ $(API_HARNESS_LIBS) $(CHECK_LIBS) -o $@

api-%: $(OUT)/tests/api/%_test $(OUT)/ocbad
	@rm -f $<.replies
	@OCBAD=$(OUT)/ocbad REPLY_LOG=$<.replies $<

.PHONY: test-api
test-api: $(API_TESTS)
	@$(PYTHON) tests/api/check_replies.py schema/openapi.json \
		$(patsubst api-%,$(OUT)/tests/api/%_test.replies,$(API_TESTS))
TESTS += test-api
