.PHONY: wheel wheel-files lint-python
LINTS += lint-python

wheel:
	$(call need,wheel)
	+@$(SUBMAKE) wheel-files

# From a copy, because setuptools writes into the folder that it builds.
wheel-files:
	@rm -rf $(OUT)/python $(OUT)/dist/ocba-*.whl
	@mkdir -p $(OUT)/dist
	@cp -R clients/python $(OUT)/python
	@$(PYTHON) -m pip -q wheel --no-index --no-deps --no-build-isolation -w $(OUT)/dist $(OUT)/python
	@ls $(OUT)/dist/ocba-*.whl

lint-python:
	@mypy --strict --python-version 3.9 --cache-dir build/mypy/python clients/python/src/ocba
