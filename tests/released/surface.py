"""Lists all that a client can rely on in a built checkout, one promise a line.

At a release, keep the list beside a copy of lib/ocba.h and a program that uses it:

    python3 tests/released/surface.py . build > tests/released/COMMIT/surface.txt
"""

import importlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

METHODS = ("get", "post", "put", "patch", "delete")


class Api:
    """The routes, parameters, fields and choices of an OpenAPI document."""

    def __init__(self, document):
        self.document = document

    def resolved(self, node):
        while "$ref" in node:
            target = self.document
            for step in node["$ref"].split("/")[1:]:
                target = target[step]
            node = {**target, **{key: value for key, value in node.items() if key != "$ref"}}
        return node

    def fields(self, schema, place, is_request):
        """A reply's field must stay. A request's must too, and stay optional if it was."""
        schema = self.resolved(schema)
        if is_request:
            yield from (f"{place} may be {json.dumps(value)}" for value in schema.get("enum", [])
                        if value is not None)
        for name, field in schema.get("properties", {}).items():
            yield f"{place}.{name}"
            if is_request and name not in schema.get("required", []):
                yield f"{place}.{name} is optional"
            yield from self.fields(field, f"{place}.{name}", is_request)
        if "items" in schema:
            yield from self.fields(schema["items"], f"{place}[]", is_request)
        for keyword in "oneOf", "anyOf", "allOf":
            for alternative in schema.get(keyword, []):
                yield from self.fields(alternative, place, is_request)

    def bodies(self, message, place, is_request):
        for media_type, content in self.resolved(message).get("content", {}).items():
            yield f"{place} {media_type}"
            yield from self.fields(content.get("schema", {}), place, is_request)

    def operation(self, route, operation, shared_parameters):
        yield route
        yield from (f"{route} is open to {role}" for role in operation["x-roles"])
        for parameter in map(self.resolved, shared_parameters + operation.get("parameters", [])):
            place = f"{route} {parameter['in']}.{parameter['name']}"
            yield place
            yield from self.fields(parameter["schema"], place, is_request=True)
        yield from self.bodies(operation.get("requestBody", {}), f"{route} body", is_request=True)
        for status, reply in operation["responses"].items():
            if status.startswith("2"):
                yield from self.bodies(reply, f"{route} reply", is_request=False)

    def promises(self):
        for path, item in self.document["paths"].items():
            for method in item.keys() & METHODS:
                route = f"{method.upper()} {path.replace('/v1/studies/{study}', 'S')}"
                yield from self.operation(route, item[method], item.get("parameters", []))
        problem = self.document["components"]["schemas"]["Problem"]
        yield from self.fields(problem, "problem", is_request=False)


def command_promises(build, words):
    """The command, its flags and their choices, its variables, and the same of its subcommands."""
    name = " ".join(words)
    text = subprocess.run([build / words[0], *words[1:], "--help"], capture_output=True,
                          text=True, check=True).stdout
    yield name
    for letter, flag, value in re.findall(r"^  (?:(-\w), )?(--[\w-]+)(?: (\S+))?", text, re.M):
        yield f"{name} {flag}"
        if letter:
            yield f"{name} {letter}"
        if re.fullmatch(r"[a-z-]+(\|[a-z-]+)+", value):
            yield from (f"{name} {flag} {choice}" for choice in value.split("|"))
    yield from (f"{name} ${variable}" for variable in re.findall(r"^  (OCBAD_\w+)", text, re.M))
    listed = re.search(r"^Commands:\n((?:  .*\n)+)", text, re.M)
    for command in re.findall(r"^  (\w+)", listed[1] if listed else "", re.M):
        yield from command_promises(build, [*words, command])


def function_promises(name, function):
    yield f"python {name}"
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"python {name}({parameter.name})"
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"python {name}({parameter.name}) is argument {position}"
        if parameter.default is not parameter.empty:
            yield f"python {name}({parameter.name}) is optional"


def python_promises(root):
    sys.path.insert(0, str(root / "clients/python/src"))
    package = importlib.import_module("ocba")
    for name in package.__all__:
        public = getattr(package, name)
        if inspect.isfunction(public):
            yield from function_promises(name, public)
        if not inspect.isclass(public):
            continue
        yield from (f"python {name} is a {base.__name__}" for base in public.__mro__)
        yield from (f"python {name}.{field}" for field in getattr(public, "__annotations__", {})
                    if not field.startswith("_"))
        for method, function in inspect.getmembers(public, inspect.isfunction):
            if not method.startswith("_"):
                yield from function_promises(f"{name}.{method}", function)


def promises(root, build):
    return {*Api(json.loads((root / "schema/openapi.json").read_text())).promises(),
            *command_promises(build, ["ocba"]), *command_promises(build, ["ocbad"]),
            *python_promises(root)}


if __name__ == "__main__":
    print("\n".join(sorted(promises(Path(sys.argv[1]), Path(sys.argv[2]).resolve()))))
