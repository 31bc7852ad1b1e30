# Both goals rewrite the marked tables of their page. REPS=100 gives a rough, quick look, and
# WARD=FILE names the ward data that evidence.md describes.
.PHONY: reproduce rules-tables lint-reproduce
LINTS += lint-reproduce

REPRODUCE_FLAGS = --build $(OUT) --docs docs $(if $(REPS),--reps $(REPS))

$(OUT)/example1: $(call objects,docs/reproduce/example1.c $(wildcard server/common/base/*.c) \
		$(addprefix clients/cli/,simulate/report/chart.c simulate/report/axis.c \
		terminal/text.c terminal/progress.c)) \
		$(LIBOCBA)
	@$(LINK) $^ $(COMMON_LIBS) -o $@

reproduce:
	$(call need,build reproduce)
	+@$(SUBMAKE) $(OUT)/ocba $(OUT)/example1
	@$(PYTHON) -B docs/reproduce/paper.py $(REPRODUCE_FLAGS)

rules-tables:
	$(call need,build reproduce)
	+@$(SUBMAKE) $(OUT)/ocba
	@$(PYTHON) -B docs/reproduce/rules.py $(REPRODUCE_FLAGS) $(if $(WARD),--ward '$(WARD)') $(TABLES)

lint-reproduce:
	@mypy --strict --cache-dir build/mypy-reproduce docs/reproduce
