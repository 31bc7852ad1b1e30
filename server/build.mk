# base/ and table/ depend on nothing else here, so the command line links them too.
COMMON_OBJECTS := $(call objects,$(wildcard server/base/*.c server/table/*.c))
COMMON_LIBS := -ljansson -lsodium -lcsv -lm

CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
MIGRATIONS := $(sort $(wildcard schema/*.sql))
STATIC_FILES := $(wildcard clients/dashboard/static/*) schema/openapi.json
named = $(foreach file,$(1),$(notdir $(file))=$(file))

$(OUT)/generated/migrations.c: server/embed.sh $(MIGRATIONS)
	@mkdir -p $(@D)
	@sh $< migration_assets $(call named,$(MIGRATIONS)) > $@

$(OUT)/generated/static.c: server/embed.sh $(STATIC_FILES) $(CHART_JS)
	@mkdir -p $(@D)
	@sh $< static_assets $(call named,$(STATIC_FILES)) chart.js=$(CHART_JS) > $@

# All of the daemon but main, for the tests that link it.
SERVER_OBJECTS := $(call objects,$(wildcard $(patsubst %,server/%/*.c,http api study store)) \
	$(OUT)/generated/migrations.c $(OUT)/generated/static.c) $(COMMON_OBJECTS)
SERVER_MAIN := $(call objects,$(wildcard server/*.c))
SERVER_LIBS := -lmicrohttpd -lsqlite3 $(COMMON_LIBS)

$(OUT)/ocbad: $(SERVER_MAIN) $(SERVER_OBJECTS) $(LIBOCBA)
	@$(LINK) $^ $(SERVER_LIBS) -o $@

programs: $(OUT)/ocbad
