LIB_OBJECTS := $(call objects,$(call sources_in,lib))
LIBOCBA := $(OUT)/libocba.a
SONAME := libocba.so.0

# No fused multiply-add unless the code asks for it, so that an audit recomputes the same picks.
$(LIB_OBJECTS): EXTRA_FLAGS += -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno

# Lets the compiler vectorise loops that choose between two results. No result changes.
$(call objects,lib/pcs/integrand.c lib/pcs/running_estimate.c lib/rules/crowd/keys.c \
	lib/model/correlated/sampled_verdict.c): EXTRA_FLAGS += -fno-trapping-math
# Interleaving the lanes' long chains of arithmetic makes the PCS and the pairs much quicker.
$(call objects,lib/pcs/integrand.c lib/rules/pair_avx2.c lib/rules/crowd/keys.c): EXTRA_FLAGS += \
	$(if $(VARIANT)$(findstring clang,$(CC)),,-funroll-loops -fschedule-insns)

$(LIBOCBA): $(LIB_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(OUT)/$(SONAME): $(LIB_OBJECTS)
	@$(LINK) -shared -Wl,-soname,$(SONAME) $^ -lm -o $@

$(OUT)/libocba.so: $(OUT)/$(SONAME)
	@ln -sf $(SONAME) $@

programs: $(LIBOCBA) $(OUT)/libocba.so

# The program in docs/library.md does what the page says.
$(OUT)/library-example: docs/library.md $(LIBOCBA)
	@sed -n '/^```c$$/,/^```$$/{/^```/!p;}' $< | $(COMPILE) -x c - -x none $(LIBOCBA) -lm -o $@

.PHONY: test-library-example
test-library-example: $(OUT)/library-example
	@grep -qF "It prints \`$$($<)\`" docs/library.md
TESTS += test-library-example
