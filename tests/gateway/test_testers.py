"""The test devices' routes, and connections to those outside the gateway."""

import os
import select
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

from gateway import DEVICE, PORT, wait_for
from harness import main
from iodd_files import TANK
from testers import ON_LINK, ON_PORT, PATIENT, TesterTest


class OnTheBench(TesterTest):
    def test_a_write_reaches_the_master(self):
        gateway = self.serve_testers(1, 3)
        self.assertEqual([each["id"] for each in gateway.get("/api/testers")["testers"]], ["port-1-1", "port-1-3"])
        self.assertEqual(self.write(ON_PORT, "DeviceParameter", VendorID="0x0378", Baudrate="COM3")["VendorID"], 888)
        wait_for(lambda: (gateway.get(PORT)["link"] or {}).get("bitrate") == "COM3")
        self.assertEqual(gateway.get(PORT)["link"]["vendorId"], 888)
        self.assertEqual(self.read("/api/testers/port-1-3", "DeviceParameter")["VendorID"], 0xFDE8)
        gateway.post(ON_PORT + "/reset")
        self.assertEqual(self.read(ON_PORT, "DeviceParameter")["VendorID"], 0xFDE8)

    def test_refusals_name_their_cause(self):
        gateway = self.serve_testers(1)
        load = next(each for each in gateway.get("/api/testers/functions") if each["name"] == "LoadCQ")
        self.assertEqual(load["values"][0]["max"], "1000")
        for call, words in [
            ({"set": "LoadCQ", "values": {"Current": 1001}}, "0 to 1000 mA"),
            ({"get": "Nothing"}, "Nothing"),
            ({"get": "Index", "values": {"Index": 99}}, "Index"),
            ({"set": "WaitForInput", "values": {"Pin": 1, "Level": True}}, "only in a script"),
            ({"set": "Wait", "values": {"Time": "1h"}}, "only in a script"),
            ({"values": {}}, "get"),
            (7, "object"),
        ]:
            response = gateway.request("POST", ON_PORT + "/calls", [call])
            self.assertEqual(response.status, 400, call)
            self.assertIn(words, response.value["message"])
        self.refused(400, 203, "POST", ON_PORT + "/calls", [{"get": "Status"}] * 129)
        self.refused(404, 301, "POST", "/api/testers/port-1-2/calls", [])
        self.refused(400, 702, "PUT", ON_PORT + "/nameplate", {"name": "x"})
        self.refused(400, 702, "POST", ON_PORT + "/clock")

    def test_indices_and_items_are_listed(self):
        gateway = self.serve_testers(1)
        self.write(ON_PORT, "Index", Index=65535, Type="UIntegerT", Length=2, Value=1200)
        self.write(ON_PORT, "SubIndex", Index=64, SubIndex=255, Type="BooleanT")
        found = gateway.get(ON_PORT + "/indices")["indices"]
        self.assertEqual([(each["Index"], each["Type"]) for each in found], [(64, "RecordT"), (65535, "UIntegerT")])
        self.assertEqual([each["SubIndex"] for each in gateway.get(ON_PORT + "/indices/64")], [255])
        self.assertEqual(gateway.get(DEVICE + "/parameters/65535/value?format=byteArray"), [4, 0xB0])

    def test_settings_go_out_and_come_back(self):
        gateway = self.serve_testers(1)
        self.write(ON_PORT, "DeviceParameter", DeviceID=4711)
        saved = gateway.get(ON_PORT + "/settings?kind=device&notice=%3Cpump%3E")
        gateway.post(ON_PORT + "/reset")
        self.assertEqual(gateway.put(ON_PORT + "/settings", saved), {"kind": "device", "notice": "<pump>"})
        self.assertEqual(self.read(ON_PORT, "DeviceParameter")["DeviceID"], 4711)
        self.assertIn("mine.xml", self.refused(400, 202, "PUT", ON_PORT + "/settings?name=mine.xml", b"<a/>")["message"])
        self.refused(400, 306, "GET", ON_PORT + "/settings?kind=other")

    def test_it_takes_an_iodd(self):
        gateway = self.serve_testers(1)
        gateway.put(ON_PORT + "/iodd", TANK.read_bytes())
        wait_for(lambda: gateway.get(PORT)["iodd"])
        self.assertEqual(gateway.get(PORT)["kind"], "tester")

    def test_its_trace_shows_a_fault_to_the_analyzer(self):
        gateway = self.serve_testers(1)
        self.write(ON_PORT, "WrongChecksum", Count=2)
        wait_for(lambda: gateway.get(PORT)["counters"]["retries"] == 2)
        texts = [record["text"] for record in gateway.get(ON_PORT + "/trace")["records"]]
        self.assertEqual(texts.count("fault WrongChecksum"), 2)
        trace = gateway.post("/api/traces?name=a.pcapng", gateway.get(ON_PORT + "/trace/capture"))
        self.assertEqual((trace["summary"]["vendorId"], trace["summary"]["checksumErrors"]), (0xFDE8, 2))


class Connections(TesterTest):
    def names(self):
        return {each["id"]: each["name"] for each in self.gateway.get("/api/testers")["testers"]}

    def test_a_pty_of_the_bench_file_is_scanned_connected_and_renamed(self):
        _, url = self.chain("--pty", "--devices", "2")
        gateway = self.serve_testers(offered=[url])
        self.assertEqual(gateway.get("/api/connections/offered"), [url])
        [port] = gateway.post("/api/connections/scan", {"urls": [url + PATIENT]})["ports"]
        self.assertEqual([device["id"] for device in port["devices"]], [1, 2])
        gateway.post("/api/connections", {"url": url + PATIENT})
        self.refused(400, 104, "POST", "/api/connections", {"url": "serial:" + url})
        self.assertEqual(gateway.post("/api/connections/scan", {"urls": [url]})["ports"], [])

        self.assertIn("taken", self.refused(400, 702, "PUT", ON_LINK + "/nameplate", {"device": 2})["message"])
        gateway.put("/api/testers/link-1-2/nameplate", {"device": 9, "name": "Left"})
        gateway.post("/api/connections/1/refresh")
        self.assertEqual(self.names(), {"link-1-1": "Tester 1", "link-1-9": "Left"})

        def lead_ms(method):
            clock = gateway.call(method, ON_LINK + "/clock")
            return clock["deviceMs"] - clock["connectionMs"]

        # The device was started first. Each reading is off by the time that it took.
        wait_for(lambda: lead_ms("GET") > 2)
        wait_for(lambda: lead_ms("POST") <= 2)
        self.write(ON_LINK, "Index", Index=300, Type="BooleanT")
        self.assertEqual(gateway.get(ON_LINK + "/indices"), {"first": 0, "last": 255, "indices": []})
        self.assertEqual(gateway.get(ON_LINK + "/indices?first=256")["indices"][0]["Index"], 300)

        gateway.call("DELETE", "/api/connections/1")
        self.assertEqual(self.names(), {})
        self.refused(404, 301, "DELETE", "/api/connections/1")

    def freeze(self, process):
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)

    def test_a_slow_device_does_not_stall_the_bench(self):
        process, url = self.chain()
        gateway = self.serve_testers(1)
        gateway.post("/api/connections", {"url": url + PATIENT})
        self.freeze(process)
        with ThreadPoolExecutor() as pool:
            stuck = pool.submit(self.read, ON_LINK, "Status")
            enough = self.read(ON_PORT, "Status")["Messages"] + 50
            wait_for(lambda: self.read(ON_PORT, "Status")["Messages"] > enough)
            self.assertFalse(stuck.done())
            process.send_signal(signal.SIGCONT)
        self.assertEqual(stuck.result()["HardwareVersion"], "simulated")

    def test_a_silent_device_is_lost_and_can_be_reconnected(self):
        process, url = self.chain()
        gateway = self.serve_testers()
        # With its usual patience, the gateway may give up on a device that is only kept waiting for a processor.
        number = wait_for(lambda: gateway.request("POST", "/api/connections", {"url": url}).value.get("id"))
        self.freeze(process)
        tester = f"/api/testers/link-{number}-1"
        stuck = gateway.request("POST", tester + "/calls", [{"get": "Status"}])
        self.assertIn("does not answer", stuck.value["message"])
        wait_for(lambda: any("connection lost" in each["message"]["text"] for each in gateway.get("/api/log")))
        self.assertIn("lost", gateway.get("/api/testers")["connections"][0])
        process.send_signal(signal.SIGCONT)
        self.assertEqual(gateway.post("/api/connections", {"url": url + PATIENT}), {"id": number, "url": url + PATIENT})
        self.assertEqual(self.read(tester, "Status")["HardwareVersion"], "simulated")

    def test_nothing_is_opened_that_is_not_on_offer(self):
        self.serve_testers()
        plain = self.file("notes.txt", "mine")
        near, far = os.openpty()
        self.addCleanup(os.close, near)
        self.addCleanup(os.close, far)
        with socket.create_server(("127.0.0.1", 0)) as listener:
            # Our own listener, by a spelling that the gateway must take for another host's.
            elsewhere = f"tcp://127.1:{listener.getsockname()[1]}"
            for url in [str(plain), f"serial:{plain}", str(self.scratch / "none"), os.ttyname(far), elsewhere]:
                self.assertIn("bench file", self.refused(403, 150, "POST", "/api/connections", {"url": url})["message"])
                self.refused(403, 150, "POST", "/api/connections/scan", {"urls": [url]})
            self.assertEqual(select.select([near, listener], [], [], 0)[0], [])
        self.assertEqual(plain.read_text(), "mine")
        self.refused(400, 702, "POST", "/api/connections", {"url": "sim:"})
        self.refused(400, 202, "POST", "/api/connections", {"url": "gopher:x"})

    def test_a_mistake_in_the_bench_file_is_named(self):
        self.assertIn("array of strings", self.not_served(*self.bench(testers={"ports": [1]})))


if __name__ == "__main__":
    main()
