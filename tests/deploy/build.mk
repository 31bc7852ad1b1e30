.PHONY: test-deploy

# Not part of `make test`, because Debian starts nginx and Prometheus when it installs them.
test-deploy: all
	$(call need,deploy)
	@$(call unittest,tests/deploy)
