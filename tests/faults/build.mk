$(OUT)/tests/ocbad-faulty: $(call objects,tests/faults/faults.c) $(SERVER_MAIN) $(SERVER_OBJECTS) \
		$(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ -Wl,--wrap=clock_gettime $(SERVER_LIBS) -o $@

faults-%: $(OUT)/ocbad $(OUT)/ocba $(OUT)/tests/ocbad-faulty
	@PLAIN_OCBAD=$(abspath build/ocbad) $(call unittest,tests/faults,test_$*.py)

.PHONY: test-faults soak races
test-faults: $(patsubst tests/faults/test_%.py,faults-%,$(wildcard tests/faults/test_*.py))
TESTS += test-faults

soak:
	$(call need,build test)
	+@KILLS=1000 OCBA_LONG_TESTS=1 $(SUBMAKE) faults-crashes unit-rivals

# Without address randomisation, which newer kernels take beyond what ThreadSanitizer can map.
races:
	$(call need,build test)
	+@LOAD_SECONDS=30 setarch -R $(SUBMAKE) VARIANT=tsan faults-threads
