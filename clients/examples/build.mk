.PHONY: lint-examples
LINTS += lint-examples

# SimPy and Dask ship few types, or none.
lint-examples:
	@MYPYPATH=clients/python/src mypy --strict --no-site-packages --ignore-missing-imports \
		--cache-dir build/mypy/examples clients/examples/staffing clients/examples/calls
