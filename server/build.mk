# common/ depends on nothing else here, so the command line links it too.
COMMON_OBJECTS := $(call objects,$(call sources_in,server/common))
COMMON_LIBS := -ljansson -lsodium -lcsv -lzip -lexpat -lm

CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
MIGRATIONS := $(sort $(wildcard schema/*.sql schema/*/*.sql))
DASHBOARD := clients/dashboard/static
DASHBOARD_FILES := $(sort $(shell find $(DASHBOARD) -type f))

# The folders are listed too, so that removing a file is noticed.
$(OUT)/generated/migrations.c: server/embed.sh $(MIGRATIONS) $(wildcard schema/*/)
	@mkdir -p $(@D)
	@sh $< migration_assets $(foreach file,$(MIGRATIONS),$(file:schema/%=%)=$(file)) > $@

$(OUT)/generated/static.c: server/embed.sh $(DASHBOARD_FILES) schema/openapi.json $(CHART_JS)
	@mkdir -p $(@D)
	@sh $< static_assets $(foreach file,$(DASHBOARD_FILES),$(file:$(DASHBOARD)/%=%)=$(file)) \
		openapi.json=schema/openapi.json chart.js=$(CHART_JS) > $@

# All of the daemon but main, for the tests that link it.
SERVER_OBJECTS := $(call objects,$(call sources_in,$(addprefix server/,http api engine study store log)) \
	$(OUT)/generated/migrations.c $(OUT)/generated/static.c) $(COMMON_OBJECTS)
SERVER_MAIN := $(call objects,$(wildcard server/*.c server/private/*.c))
SERVER_LIBS := -lmicrohttpd -lgnutls -lsqlite3 $(COMMON_LIBS)

$(OUT)/ocbad: $(SERVER_MAIN) $(SERVER_OBJECTS) $(LIBOCBA)
	@$(LINK) $^ $(SERVER_LIBS) -o $@

programs: $(OUT)/ocbad
