"""A running `iolab serve`, and a client that holds its answers to an OpenAPI file."""

import http.client
import json
import re
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import jsonschema
import yaml
from harness import IOLAB, CliTest

REST = "/iolink/v1"
PORT = "/api/masters/1/ports/1"
DEVICE = REST + "/devices/master1port1"
TIMEOUT_S = 60


def with_nulls(node):
    """OpenAPI's `nullable`, as JSON Schema says it."""
    if isinstance(node, list):
        return [with_nulls(each) for each in node]
    if not isinstance(node, dict):
        return node
    plain = {str(key): with_nulls(value) for key, value in node.items()}
    return plain | {"type": [plain["type"], "null"]} if plain.get("nullable") is True else plain


class OpenApi:
    def __init__(self, path, prefix=""):
        self.root = with_nulls(yaml.load(Path(path).read_bytes(), yaml.CSafeLoader))
        self.resolver = jsonschema.RefResolver.from_schema(self.root)
        self.operations = {
            (method.upper(), prefix + template): operation
            for template, item in self.root["paths"].items()
            for method, operation in item.items()
            if method != "parameters"
        }
        self.succeeded = set()

    def find(self, method, path):
        """Of two templates that fit, the one with {index} is for numbers."""
        for key in self.operations:
            pattern = re.sub(r"\{(sub)?index\}", r"\\d+", key[1])
            if key[0] == method and re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", pattern), path):
                return key
        return None

    def validate(self, value, schema):
        jsonschema.Draft4Validator(schema, resolver=self.resolver).validate(value)

    def check(self, method, path, status, value):
        key = self.find(method, path)
        if not key:
            return
        responses = self.operations[key]["responses"]
        response = responses.get(str(status), responses.get("default"))
        assert response or status >= 400, f"{key} does not list {status}"
        if response and "$ref" in response:
            response = self.resolver.resolve(response["$ref"])[1]
        schema = (response or {}).get("content", {}).get("application/json", {}).get("schema")
        if schema:
            self.validate(value, schema)
        if status < 400:
            self.succeeded.add(key)


API = OpenApi("host/gateway/openapi.yaml")


def wait_for(ask, what="the condition"):
    """Asks until the answer is true, and returns it."""
    deadline = time.monotonic() + TIMEOUT_S
    while not (answer := ask()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.005)
    return answer


class Gateway:
    descriptions = [API]

    def __init__(self, *arguments, tls=None, **options):
        command = [IOLAB, "serve", "--listen", "127.0.0.1:0", *map(str, arguments)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", **options
        )
        first = self.process.stdout.readline()
        assert first, self.process.communicate()[1]
        self.url = first.split()[-1].rstrip("/")
        self.port = urlsplit(self.url).port
        self.tls = tls
        self.headers = {}

    def stop(self):
        if self.process.returncode is None:
            self.process.terminate()
            messages = self.process.communicate(timeout=TIMEOUT_S)[1]
            assert self.process.returncode == 0, f"exit {self.process.returncode}\n{messages}"

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection(
                "127.0.0.1", self.port, timeout=TIMEOUT_S, context=self.tls
            )
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT_S)

    def request(self, method, path, body=None, headers=None):
        """The response, with its content as `value`. A body that is not bytes is sent as JSON."""
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        connection = self.connect()
        try:
            connection.request(method, path, content, self.headers | (headers or {}))
            response = connection.getresponse()
            response.value = response.read()
        finally:
            connection.close()
        if response.getheader("Content-Type") == "application/json":
            response.value = json.loads(response.value)
        for description in self.descriptions:
            description.check(method, urlsplit(path).path, response.status, response.value)
        return response

    def call(self, method, path, body=None):
        response = self.request(method, path, body)
        assert response.status < 300, f"{method} {path}: {response.status} {response.value}"
        return response.value

    def get(self, path):
        return self.call("GET", path)

    def post(self, path, body=None):
        return self.call("POST", path, body)

    def put(self, path, body):
        return self.call("PUT", path, body)

    def await_status(self, info="DEVICE_ONLINE", port=1, master=1):
        path = f"{REST}/masters/{master}/ports/{port}/status"
        wait_for(lambda: self.get(path)["statusInfo"] == info, info)


class GatewayTest(CliTest):
    def serve(self, *arguments, **options):
        """Starts one on this test's state folder. It must end cleanly when the test does."""
        self.gateway = Gateway("--state", self.scratch / "state", *arguments, **options)
        self.addCleanup(self.gateway.stop)
        return self.gateway

    def not_served(self, *arguments, **options):
        """The message with which it does not start."""
        start = ["serve", "--listen", "127.0.0.1:0", "--state", self.scratch / "state"]
        return self.refusal(*start, *arguments, **options)

    def bench(self, *ports, **members):
        """The arguments for a bench file with these entries for master 1."""
        content = {"version": 1, "masters": [{"ports": list(ports)}]} | members
        return "--bench", self.file("bench.json", json.dumps(content))

    def refused(self, status, code, method, path, body=None, **options):
        response = self.gateway.request(method, path, body, **options)
        found = response.value["code"] if response.status >= 400 else None
        self.assertEqual((response.status, found), (status, code), response.value)
        return response.value
