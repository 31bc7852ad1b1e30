"""Prints the words of an OpenAPI file as a dictionary for libFuzzer, which would take long to find
them by itself."""

import json
import re
import sys


def words_in(node):
    """The fields, query parameters and choices at any depth."""
    if isinstance(node, dict):
        yield from (f'"{field}":' for field in node.get("properties", ()))
        yield from (choice for choice in node.get("enum", ()) if isinstance(choice, str))
        if node.get("in") == "query":
            yield from (f"{mark}{node['name']}=" for mark in "?&")
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from words_in(child)


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        api = json.load(file)
    paths = (re.sub(r"{\w+}", "1", path.replace("{study}", "s")) for path in api["paths"])
    for word in sorted({*paths, *words_in(api)} - {""}):
        print(json.dumps(word))


if __name__ == "__main__":
    main()
