# `make` builds build/ocbad, build/ocba and libocba. Each part's rules are in its own build.mk.
# VARIANT=asan or tsan builds the same things with a sanitizer, under build/VARIANT.

VERSION := $(shell sed -n 's/^\#define OCBA_VERSION "\(.*\)"/\1/p' lib/ocba.h)
VARIANT ?=
OUT := build$(if $(VARIANT),/$(VARIANT))
JOBS := $(shell nproc 2>/dev/null || echo 2)

CFLAGS ?= -O2 -g
SANITIZE_asan := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZE_tsan := -O1 -fsanitize=thread
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes \
	-Wno-missing-field-initializers $(if $(WERROR),-Werror)
LANGUAGE := -std=gnu11 -D_GNU_SOURCE -Ilib -Iserver -Iclients -Itests
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(SANITIZE_$(VARIANT)) -pthread
LINK = $(CC) $(CFLAGS) $(SANITIZE_$(VARIANT)) $(LDFLAGS) -pthread

# Every C source in the given folders and below them.
sources_in = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %,$(OUT)/obj/%.o,$(basename $(1)))
# Goals that users type install their packages and check their versions, then build in parallel.
need = @.ci/packages $(1)$(if $(filter build,$(1)), && .ci/libraries $(CHART_JS))
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all programs run test lint format clean
.DELETE_ON_ERROR:
.SECONDARY:

all:
	$(call need,build)
	+@$(SUBMAKE) programs

$(OUT)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) $(EXTRA_FLAGS) -MMD -MP -c $< -o $@

# A part adds its goals to TESTS and LINTS.
TESTS :=
LINTS :=
include lib/build.mk server/build.mk
include $(wildcard clients/*/build.mk tests/*/build.mk docker/build.mk docs/build.mk)
include .ci/lint.mk
-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)

run: all
	$(OUT)/ocbad

# The ordinary build comes first: the tests of installing and of memory limits use it.
test:
	$(call need,build test)
	+@$(SUBMAKE) programs
	+@$(SUBMAKE) --output-sync=target VARIANT=asan $(TESTS)

clean:
	rm -rf build
