$(OUT)/bench/pcs: $(call objects,tests/bench/pcs.c tests/unit/summaries.c) $(LIBOCBA)
	@mkdir -p $(@D)
	@$(LINK) $^ -lm -o $@
