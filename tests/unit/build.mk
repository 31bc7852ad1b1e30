# Each tests/unit/FOLDER/NAME_test.c defines `Suite *test_suite(void)` and becomes one program,
# which `make unit-NAME` runs. Those in study/ link the daemon, and those in cli/ the command line.
CHECK_LIBS = $(shell pkg-config --libs check)
UNIT_SOURCES := $(wildcard tests/unit/*/*_test.c)
UNIT_SUPPORT := $(call objects,$(filter-out %_test.c,$(call sources_in,tests/unit)))
unit_goal = unit-$(patsubst %_test.c,%,$(notdir $(1)))

$(OUT)/unit-daemon.a: $(UNIT_SUPPORT) $(SERVER_OBJECTS)
$(OUT)/unit-cli.a: $(UNIT_SUPPORT) $(filter-out %/cli/main.o,$(CLI_OBJECTS)) $(COMMON_OBJECTS)
$(OUT)/unit-common.a: $(UNIT_SUPPORT) $(COMMON_OBJECTS)
$(OUT)/unit-%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(OUT)/tests/unit/study/%: $(OUT)/obj/tests/unit/study/%.o $(OUT)/unit-daemon.a $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ $(SERVER_LIBS) $(CHECK_LIBS) -o $@

$(OUT)/tests/unit/cli/%: $(OUT)/obj/tests/unit/cli/%.o $(OUT)/unit-cli.a $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ $(CLI_LIBS) $(CHECK_LIBS) -o $@

$(OUT)/tests/unit/%: $(OUT)/obj/tests/unit/%.o $(OUT)/unit-common.a $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ $(COMMON_LIBS) $(CHECK_LIBS) -o $@

define unit_rule
$(call unit_goal,$(1)): $(OUT)/$(basename $(1))
	@$$<
endef
$(foreach source,$(UNIT_SOURCES),$(eval $(call unit_rule,$(source))))

.PHONY: test-unit
test-unit: $(foreach source,$(UNIT_SOURCES),$(call unit_goal,$(source)))
TESTS += test-unit
