"""Holds the replies that the API tests logged to the OpenAPI reference.

Usage: check_replies.py OPENAPI LOG...

Fails if a reply, or a request that was accepted, does not fit the reference; or if the reference
has an operation, a success status or an error code that no test saw.

The reference lets a reply have fields that it does not list, so that generated clients outlive an
upgrade. Our own replies are held to the listed fields, so that none goes undocumented.
"""
import json
import re
import sys
from urllib.parse import parse_qs, urlsplit

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

# Only a failing disk, or a race with a signal, brings these about.
RARE_CODES = {"storage_unavailable", "shutting_down"}


def inline(node, root):
    """Replaces each $ref by its target, which makes validation several times quicker."""
    if isinstance(node, list):
        return [inline(item, root) for item in node]
    if not isinstance(node, dict):
        return node
    rest = {key: inline(value, root) for key, value in node.items() if key != "$ref"}
    if "$ref" not in node:
        return rest
    target = root
    for step in node["$ref"].split("/")[1:]:
        target = target[step]
    target = inline(target, root)
    return {"allOf": [target, rest]} if "properties" in rest else {**target, **rest}


def objects_in(node):
    """Every JSON object at or below `node`."""
    if isinstance(node, dict):
        yield node
    if isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects_in(child)


def close_objects(document):
    """Makes each object schema that lists its fields refuse any other."""
    for node in objects_in(document):
        if "properties" in node and "object" in node.get("type", ()):
            node.setdefault("additionalProperties", False)


def generator_traps(document):
    """What would make a generated client refuse a good request or a later version's reply."""
    for node in objects_in(document):
        for name, field in node.get("properties", {}).items():
            if "default" in field:
                yield f"{name} has a default, which generators take for required: describe it"
        if node.get("type") == "object" and not {"properties", "additionalProperties"} & set(node):
            yield f"{str(node)[:80]} takes no keys in a generated client: add additionalProperties"
    for item in inline(document["paths"], document).values():
        for operation in (value for key, value in item.items() if key != "parameters"):
            if any(node.get("additionalProperties") is False
                   for node in objects_in(operation["responses"])):
                yield f"a reply of {operation['operationId']} has additionalProperties: false"


def without_nulls(node):
    """In a request, null means absent."""
    if isinstance(node, list):
        return [without_nulls(item) for item in node]
    if isinstance(node, dict):
        return {key: without_nulls(value) for key, value in node.items() if value is not None}
    return node


def misfit(instance, schema):
    error = best_match(Draft202012Validator(schema).iter_errors(instance))
    if error:
        yield f"{'/'.join(map(str, error.absolute_path))}: {error.message[:300]}"


class Reference:
    def __init__(self, document):
        for schema in document["components"]["schemas"].values():
            Draft202012Validator.check_schema(schema)
        self.refusals = inline(document["components"]["responses"], document)
        self.operations = [
            (method.upper(), re.compile(re.sub(r"\{\w+\}", "[^/]+", path)), operation)
            for path, item in inline(document["paths"], document).items()
            for method, operation in item.items()
            if method != "parameters"
        ]
        self.unseen = {
            f"{operation['operationId']} {status}"
            for _, _, operation in self.operations
            for status in operation["responses"]
            if status < "300"
        }
        for refusal in self.refusals.values():
            schema = refusal["content"]["application/problem+json"]["schema"]
            self.unseen |= set(schema["allOf"][1]["properties"]["code"]["enum"]) - RARE_CODES

    def operation(self, method, path):
        for known, pattern, operation in self.operations:
            if known == method.replace("HEAD", "GET") and pattern.fullmatch(path):
                return operation
        names = {"400": "BadRequest", "401": "Unauthenticated", "403": "Forbidden",
                 "404": "NotFound", "405": "MethodNotAllowed"}
        return {"operationId": "", "responses": {s: self.refusals[n] for s, n in names.items()}}

    def faults(self, entry):
        url = urlsplit(entry["path"])
        operation = self.operation(entry["method"], url.path)
        response = operation["responses"].get(str(entry["status"]))
        if response is None:
            yield "this status is not in the reference"
            return
        self.unseen.discard(f"{operation['operationId']} {entry['status']}")
        yield from reply_faults(entry, response)
        if entry["status"] < 300:
            yield from request_faults(entry, url.query, operation)
        elif "body" in entry:
            self.unseen.discard(entry["body"].get("code"))


def reply_faults(entry, response):
    headers = dict(re.findall(r"\r\n([\w-]+): ([^\r]*)", entry["headers"].lower()))
    for name in response.get("headers", {}):
        if name.lower() not in headers:
            yield f"no {name} header"
    content = response.get("content", {"": {}})
    media_type = headers.get("content-type", "").split(";")[0]
    media = content.get(media_type, content.get("*/*"))
    if media is None:
        yield f"Content-Type is {media_type!r}, not one of {list(content)}"
    elif "body" in entry:
        yield from misfit(entry["body"], media.get("schema") or media.get("x-event-data", {}))
    elif "json" in media_type and entry["method"] != "HEAD":
        yield "no body"


def request_faults(entry, query, operation):
    known = {p["name"] for p in operation.get("parameters", []) if p["in"] == "query"}
    for name in set(parse_qs(query)) - known:
        yield f"accepted the query parameter {name}"
    if "request" in entry and "requestBody" in operation:
        schema = operation["requestBody"]["content"]["application/json"]["schema"]
        for fault in misfit(without_nulls(entry["request"]), schema):
            yield f"accepted a request with {fault}"


def main(reference_path, *log_paths):
    with open(reference_path, encoding="utf-8") as file:
        document = json.load(file)
    faults, count = dict.fromkeys(generator_traps(document), reference_path), 0
    close_objects(document)
    reference = Reference(document)
    for path in log_paths:
        with open(path, encoding="utf-8") as log:
            for line in log:
                entry = json.loads(line)
                count += 1
                for fault in reference.faults(entry):
                    faults[fault] = f"{entry['method']} {entry['path'][:80]} {entry['status']}"
    for fault, request in list(faults.items())[:40]:
        print(f"{request}: {fault}")
    if reference.unseen:
        print("no test saw:", ", ".join(sorted(reference.unseen)))
    print(f"{count} replies checked against {reference_path}: {len(faults)} faults")
    return 1 if faults or reference.unseen else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
