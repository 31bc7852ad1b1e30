# `make fuzz` runs each NAME_fuzz.c under libFuzzer. Put what it finds in corpus/NAME/, which
# `make test` replays.
FUZZ_TARGETS := $(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/*_fuzz.c))
FUZZ_SECONDS ?= 600
SANITIZE_fuzz := $(SANITIZE_asan) -fsanitize=fuzzer-no-link
# Tracing every comparison of a quadrature would leave no time for the requests.
$(LIB_OBJECTS): EXTRA_FLAGS += $(if $(filter fuzz,$(VARIANT)),-fno-sanitize-coverage=trace-cmp)

$(OUT)/tests/fuzz/%-replay: $(OUT)/obj/tests/fuzz/%_fuzz.o $(call objects,tests/fuzz/replay.c) \
		$(SERVER_OBJECTS) $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ $(SERVER_LIBS) -o $@

$(OUT)/tests/fuzz/%-fuzzer: $(OUT)/obj/tests/fuzz/%_fuzz.o $(SERVER_OBJECTS) $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer $^ $(SERVER_LIBS) -o $@

replay-%: $(OUT)/tests/fuzz/%-replay
	@$< tests/fuzz/corpus/$*/* 2> $<.log || { tail -n 40 $<.log; exit 1; }

$(OUT)/tests/fuzz/api.dict: tests/fuzz/dictionary.py schema/openapi.json
	@mkdir -p $(@D)
	@$(PYTHON) $^ > $@

# Its daemon keeps memory from one input to the next, so leaks are looked for only at the end.
# With so much code to cover, the entropic schedule's bookkeeping would take a third of the time.
FUZZ_FLAGS_request := -detect_leaks=0 -entropic=0 -max_len=1500 -dict=$(OUT)/tests/fuzz/api.dict
fuzz-request: $(OUT)/tests/fuzz/api.dict
$(OUT)/tests/fuzz/request-fuzzer: $(call objects,tests/fuzz/request_mutator.c)

fuzz-%: $(OUT)/tests/fuzz/%-fuzzer
	@mkdir -p $<.corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=20 -close_fd_mask=2 $(FUZZ_FLAGS_$*) \
		-print_final_stats=1 -artifact_prefix=$<- $<.corpus tests/fuzz/corpus/$*

.PHONY: fuzz test-corpus
fuzz:
	$(call need,build fuzz)
	+@$(SUBMAKE) VARIANT=fuzz CC=clang $(FUZZ_TARGETS:%=fuzz-%)

test-corpus: $(FUZZ_TARGETS:%=replay-%)
	@$(call unittest,tests/fuzz)
TESTS += test-corpus
