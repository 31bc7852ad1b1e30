# The daemon embeds static/ as it is, so there is nothing to build here, only to check.
.PHONY: lint-eslint lint-tsc
LINTS += lint-eslint lint-tsc

# NODE_PATH lets a Node.js that is not Debian's find the modules of Debian's packages.
DEBIAN_NODE := NODE_PATH=/usr/share/nodejs

lint-eslint:
	@$(DEBIAN_NODE) eslint --format unix --max-warnings 0 --no-eslintrc \
		--config clients/dashboard/.eslintrc.json clients/dashboard/static tests/dashboard

lint-tsc:
	@$(DEBIAN_NODE) tsc --project clients/dashboard
