"""The REST tests again, held to the IO-Link Community's own OpenAPI file; and vendors' devices."""

import re
from concurrent.futures import ThreadPoolExecutor

import test_rest
from gateway import REST, GatewayTest
from harness import DATA, main
from standard import HeldToStandard

# These two were changed after they were stamped.
EDITED = ("Pepperl-Fuchs-MLV41-8-H-120-20131029", "Pepperl-Fuchs_UC500-30GM-20131029")


class Standard(HeldToStandard, GatewayTest):
    def test_every_operation_is_served_and_answers_by_its_schema(self):
        self.assert_all_pass(test_rest)
        untried = {key for key in self.standard.operations if "/mqtt/" not in key[1]}
        self.assertEqual(untried - self.standard.succeeded, {("POST", REST + "/gateway/configuration")})

    def test_its_examples_for_masters_and_ports_are_taken(self):
        gateway = self.serve()
        for template in "/masters/{masterNumber}/identification", "/masters/{masterNumber}/ports/{portNumber}/configuration":
            body = self.standard.operations["POST", REST + template]["requestBody"]
            path = REST + template.format(masterNumber=1, portNumber=1)
            for example in body["content"]["application/json"]["examples"].values():
                gateway.post(path, example["value"])
                self.assertEqual(gateway.get(path) | example["value"], gateway.get(path))

    def read_device(self, port):
        gateway, device = self.gateway, f"{REST}/devices/master1port{port}"
        gateway.await_status(port=port)
        gateway.get(device + "/capabilities")
        self.assertEqual(
            gateway.get(device + "/processdata/value?format=iodd").keys(),
            gateway.get(device + "/processdata/value").keys(),
        )
        parameters = gateway.get(device + "/parameters")
        names = [each["parameterName"] for each in parameters]
        self.assertEqual(len(set(names)), len(names))
        self.assertEqual([name for name in names if not re.fullmatch(r"[A-Za-z_]\w*", name, re.A)], [])
        for name in names[-3:]:
            response = gateway.request("GET", f"{device}/parameters/{name}/value?format=iodd")
            if response.status != 200:
                self.assertEqual(response.value.get("iolinkError", {}).get("code"), 0x8023, response.value)

    def test_vendors_devices(self):
        iodds = sorted((DATA / "iodd/vendor").iterdir())
        gateway = self.serve(*iodds)
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(self.read_device, range(1, len(iodds) + 1)))
        for path in iodds:
            main_file = path if path.is_file() else min(path.glob("*IODD1*.xml"), key=lambda p: len(p.name))
            if path.name.startswith(EDITED):
                self.refused(400, 604, "POST", REST + "/iodds/file?stamp=check", main_file.read_bytes())
                gateway.post(REST + "/iodds/file", main_file.read_bytes())
            else:
                gateway.post(REST + "/iodds/file?stamp=check", main_file.read_bytes())


main(needs_data=True)
