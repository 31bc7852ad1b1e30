sources = $(shell git ls-files --cached --others --exclude-standard $(1))
C_FILES = $(call sources,'*.c' '*.h')
SCRIPTS = $(call sources,'*.sh' '*.sbatch') .ci/run .ci/packages .ci/libraries

.PHONY: lint-format lint-tidy lint-flake8 lint-shell
LINTS += lint-format lint-tidy lint-flake8 lint-shell

lint:
	$(call need,build test lint)
	+@$(SUBMAKE) --output-sync=target $(LINTS)

format:
	@clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run -Werror $(C_FILES)

lint-tidy: $(patsubst %,build/tidy/%.ok,$(filter %.c,$(call sources,'*.c' 2>/dev/null)))

# The analyzer follows fewer paths a function than its default, to keep CI within ten minutes.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=30000

build/tidy/%.ok: % .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) $(ANALYZER) > $@ 2>&1 || { cat $@; exit 1; }

lint-flake8:
	@flake8 $(call sources,'*.py')

lint-shell:
	@shellcheck -x $(SCRIPTS)
