# Each tests/unit/*_test.c defines `Suite *test_suite(void)` and becomes one program.
CHECK_LIBS = $(shell pkg-config --libs check)
UNIT_TESTS := $(patsubst tests/unit/%.c,%,$(wildcard tests/unit/*_test.c))
UNIT_SUPPORT := $(call objects,$(filter-out %_test.c,$(wildcard tests/unit/*.c)))

$(OUT)/unit-support.a: $(UNIT_SUPPORT) $(COMMON_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(OUT)/tests/unit/%: $(OUT)/obj/tests/unit/%.o $(OUT)/unit-support.a $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ $(COMMON_LIBS) $(CHECK_LIBS) -o $@

unit-%: $(OUT)/tests/unit/%_test
	@$<

.PHONY: test-unit
test-unit: $(patsubst %_test,unit-%,$(UNIT_TESTS))
TESTS += test-unit
