CLI_OBJECTS := $(call objects,$(wildcard clients/cli/*.c clients/cli/*/*.c))

$(OUT)/ocba: $(CLI_OBJECTS) $(COMMON_OBJECTS) $(LIBOCBA)
	@$(LINK) $^ $(COMMON_LIBS) -lcurl -o $@

programs: $(OUT)/ocba
