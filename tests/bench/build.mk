# `make bench` wants a quiet machine. BENCH="loop memory" picks among the daemon's benchmarks.
BENCH_PROGRAMS := $(addprefix $(OUT)/bench/,decision crowd pcs load flow_line question_speed)

$(OUT)/bench/decision: $(call objects,tests/bench/decision.c tests/unit/support/plain_rule.c) \
		$(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ -lm -o $@

$(OUT)/bench/crowd $(OUT)/bench/code_lists: $(OUT)/bench/%: $(OUT)/obj/tests/bench/%.o $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ -lm -o $@

$(OUT)/bench/pcs: $(call objects,tests/bench/pcs.c tests/unit/support/summaries.c) $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ -lm -o $@

$(OUT)/bench/load: $(call objects,tests/bench/load.c tests/bench/simulators.c) \
		$(COMMON_OBJECTS) $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ $(COMMON_LIBS) -o $@

$(OUT)/bench/flow_line: $(call objects,tests/bench/flow_line.c)
	@mkdir -p $(@D)
	@$(LINK) $^ -lm -o $@

PROBLEMS := $(call objects,tests/bench/ward.c tests/unit/support/problems.c) $(LIBOCBA)
$(OUT)/bench/question_speed $(OUT)/bench/question_errors: $(OUT)/bench/%: \
		$(OUT)/obj/tests/bench/%.o $(PROBLEMS)
	@mkdir -p $(@D)
	@$(LINK) $^ -lm -o $@

# The tables of the other questions in docs/evidence.md. It does not need a quiet machine.
.PHONY: question-errors
question-errors: $(OUT)/bench/question_errors
	@$< $(REPS)

# Two more figures of that page.
.PHONY: code-lists separate-streams
code-lists: $(OUT)/bench/code_lists
	@$<
separate-streams:
	$(call need,test)
	@PYTHONPATH=clients/examples/staffing $(PYTHON) -B tests/bench/streams.py

.PHONY: bench
bench:
	$(call need,build bench)
	+@$(SUBMAKE) $(OUT)/ocbad $(OUT)/ocba $(BENCH_PROGRAMS)
	$(if $(BENCH),,$(OUT)/bench/decision && $(OUT)/bench/crowd && $(OUT)/bench/pcs)
	$(if $(BENCH),,$(OUT)/bench/question_speed)
	@OCBA_BUILD=$(OUT) PYTHONPATH=tests $(PYTHON) -B tests/bench/daemon_bench.py $(BENCH)
	$(if $(BENCH),,@$(OPERATIONS_BENCH))

# Its sizes are the variables RESULTS and VALUES.
OPERATIONS_BENCH = OCBA_BUILD=$(OUT) PYTHONPATH=tests $(PYTHON) -B tests/bench/operations_bench.py
.PHONY: bench-operations
bench-operations: $(OUT)/ocbad $(OUT)/ocba $(OUT)/bench/load
	@$(OPERATIONS_BENCH)
