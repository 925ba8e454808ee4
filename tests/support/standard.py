"""For test cases that hold every answer to the IO-Link Community's own OpenAPI file."""

import unittest

from gateway import REST, Gateway, OpenApi
from harness import DATA


class HeldToStandard:
    @classmethod
    def setUpClass(cls):
        cls.standard = OpenApi(DATA / "standards/rest/JSON_for_IO-Link.yaml", REST)
        Gateway.descriptions.append(cls.standard)

    def assert_all_pass(self, module):
        result = unittest.TestResult()
        unittest.defaultTestLoader.loadTestsFromModule(module).run(result)
        self.assertEqual([text for _, text in result.errors + result.failures], [])
