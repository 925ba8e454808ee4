"""A mosquitto of the test's own on loopback, and mosquitto_sub to listen to it."""

import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import threading

from gateway import REST, GatewayTest, wait_for

MQTT = REST + "/mqtt"
MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin") or "mosquitto"


class Broker:
    def __init__(self, folder, settings):
        # Bound but not listening: the port stays ours while the broker is down.
        self.reservation = socket.socket()
        self.reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.reservation.bind(("127.0.0.1", 0))
        self.port = self.reservation.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        self.configuration = folder / f"mosquitto-{self.port}.conf"
        lines = [
            f"user {getpass.getuser()}",
            "persistence true",
            f"persistence_location {folder}/",
            f"persistence_file {self.port}.db",
            "set_tcp_nodelay true",
            f"listener {self.port} 127.0.0.1",
            *settings,
        ]
        self.configuration.write_text("\n".join(lines) + "\n")
        self.process = None

    def is_up(self):
        assert self.process.poll() is None, "mosquitto has ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        command = [MOSQUITTO, "-c", self.configuration]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        wait_for(self.is_up, "the broker")

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)
        os.waitpid(self.process.pid, os.WUNTRACED)

    def stop(self, how=signal.SIGTERM):
        if self.process:
            self.process.send_signal(how)
            self.process.wait()

    def close(self):
        self.stop(signal.SIGKILL)
        self.reservation.close()


class Subscriber:
    """Its session lasts, so the broker keeps for it what comes while it is away."""

    def __init__(self, broker, topic, options):
        command = ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), "-t", topic, "-q", "2"]
        command += ["-c", "-i", topic.replace("#", "all"), "-F", "%j", *map(str, options)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8")
        self.messages = []
        self.reader = threading.Thread(target=self.read)
        self.reader.start()

    def read(self):
        for line in self.process.stdout:
            self.messages.append(json.loads(line))

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.reader.join()
        self.process.stdout.close()

    def payloads(self, topic):
        texts = [each["payload"] for each in list(self.messages) if each["topic"] == topic]
        return [json.loads(text) if text.startswith("{") else text for text in texts]

    def expect(self, topic, payload):
        """Waits until that is the topic's latest."""
        wait_for(lambda: self.payloads(topic)[-1:] == [payload], f"{payload} on {topic}")

    def first(self, topic, count=1):
        wait_for(lambda: len(self.payloads(topic)) >= count, f"{count} on {topic}")
        return self.payloads(topic)[:count]


class BrokerTest(GatewayTest):
    def broker(self, *settings, running=True):
        broker = Broker(self.scratch, settings or ["allow_anonymous true"])
        self.addCleanup(broker.close)
        if running:
            broker.start()
        return broker

    def subscribe(self, broker, *options, topic="#"):
        subscriber = Subscriber(broker, topic, options)
        self.addCleanup(subscriber.stop)
        return subscriber

    def await_connection(self, status="CONNECTION_ACCEPTED", gateway=None):
        ask = (gateway or self.gateway).get
        wait_for(lambda: ask(MQTT + "/connectionstatus")["connectionStatus"] == status, status)
