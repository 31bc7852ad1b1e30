# A TypeScript client is generated from schema/openapi.json, and runs a study. This is the one test
# that needs npm's registry, for the versions in package-lock.json.
GENERATED := build/generated-client

$(GENERATED)/installed: tests/generated/package.json tests/generated/package-lock.json
	@mkdir -p $(@D)
	@cp $^ $(@D)
	@cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error >/dev/null
	@touch $@

$(GENERATED)/study.js: tests/generated/study.ts schema/openapi.json $(GENERATED)/installed
	@cp $< $(@D)
	@$(@D)/node_modules/.bin/openapi-typescript schema/openapi.json -o $(@D)/api.ts >/dev/null
	@cd $(@D) && node_modules/.bin/tsc --strict --noUnusedLocals --noEmitOnError --skipLibCheck \
		--target es2022 --module nodenext study.ts

.PHONY: test-generated
TESTS += test-generated

test-generated: $(GENERATED)/study.js $(OUT)/ocbad
	@$(call unittest,tests/generated)
