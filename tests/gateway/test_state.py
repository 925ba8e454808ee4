"""What is stored, and that it lasts."""

import http.client
import itertools
import os
import random
import resource
import sqlite3
import threading
from contextlib import closing

from gateway import DEVICE, PORT, REST, Gateway, GatewayTest, wait_for
from harness import main
from iodd_files import TANK, changed
from test_rest import BACKUP, CONFIGURATION, STORAGE, unstamped

SEED = 6
KILLS = 12


class Writer(threading.Thread):
    """Writes rising numbers, one at a time, until the gateway is gone."""

    def __init__(self, write, read):
        super().__init__()
        self.write, self.read = write, read
        self.acknowledged = None

    def run(self):
        try:
            for number in itertools.count(self.read() + 1):
                self.write(number)
                self.acknowledged = number
        except (OSError, http.client.HTTPException):
            pass


def version(number):
    return changed('version="V1.0"', f'version="V{number}"').encode()


def writers(gateway):
    master = REST + "/masters/1"

    def number(text):
        return int("".join(filter(str.isdigit, text)) or 0)

    def plugged():
        return number((gateway.get(PORT)["iodd"] or {}).get("documentVersion", ""))

    return [
        Writer(
            lambda n: gateway.post(master + "/ports/2/configuration", {"deviceAlias": f"n{n}"}),
            lambda: number(gateway.get(master + "/ports/2/configuration")["deviceAlias"]),
        ),
        Writer(
            lambda n: gateway.post(master + "/identification", {"locationTag": str(n)}),
            lambda: number(gateway.get(master + "/identification")["locationTag"]),
        ),
        Writer(lambda n: gateway.put(PORT + "/iodd", version(n)), plugged),
    ]


class State(GatewayTest):
    def test_all_that_was_acknowledged_survives_a_kill_at_any_moment(self):
        chance = random.Random(SEED)
        before = []
        for _ in range(KILLS):
            gateway = self.serve()
            now = writers(gateway)
            for old, new in zip(before, now):
                self.assertIn(new.read() - old.acknowledged, (0, 1))
            for writer in now:
                writer.start()
            wait_for(lambda: all(writer.acknowledged for writer in now))
            killer = threading.Timer(chance.uniform(0, 0.05), gateway.kill)
            killer.start()
            for thread in (killer, *now):
                thread.join()
            before = now

    def test_a_data_storage_set_restores_the_device_after_a_kill(self):
        gateway = self.serve(TANK)
        gateway.await_status()
        gateway.post(DEVICE + "/identification", {"applicationSpecificTag": "kept"})
        gateway.post(CONFIGURATION, BACKUP)
        gateway.post(REST + "/iodds/file", unstamped(changed('deviceId="4097"', 'deviceId="5"')))
        content = wait_for(lambda: gateway.get(STORAGE)["content"])
        gateway.kill()
        gateway = self.serve(TANK)
        self.assertEqual(gateway.get(STORAGE)["content"], content)
        self.assertEqual(len(gateway.get(REST + "/iodds?deviceId=5")), 1)
        gateway.await_status()
        self.assertEqual(gateway.get(DEVICE + "/identification")["applicationSpecificTag"], "kept")

    def test_a_set_is_stored_without_being_asked_for(self):
        self.serve(TANK).post(CONFIGURATION, BACKUP)
        with closing(sqlite3.connect(self.scratch / "state/state.sqlite3")) as database:
            query = "SELECT CAST(content AS TEXT) ->> 'backup' FROM documents WHERE name = '1/1'"
            wait_for(lambda: database.execute(query).fetchone()[0])

    def test_a_full_disk_is_told_and_changes_nothing(self):
        gateway = self.serve()
        gateway.post(CONFIGURATION, {"deviceAlias": "before"})
        limits = resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
        self.refused(500, 101, "POST", CONFIGURATION, {"deviceAlias": "after"})
        self.refused(500, 101, "PUT", PORT + "/iodd", TANK.read_bytes())
        self.assertEqual([gateway.get(PORT)[name] for name in ("alias", "kind")], ["before", None])
        resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, limits)
        gateway.post(CONFIGURATION, {"deviceAlias": "after"})

    def test_a_newer_schema_is_refused_and_left_as_it_is(self):
        self.serve().stop()
        path = self.scratch / "state/state.sqlite3"
        with closing(sqlite3.connect(path)) as database:
            self.assertEqual(database.execute("PRAGMA user_version").fetchone(), (1,))
            database.execute("PRAGMA user_version = 2")
        before = path.read_bytes()
        self.assertIn("newer iolab (schema 2", self.not_served(status=3))
        self.assertEqual(path.read_bytes(), before)

    def test_a_file_that_is_no_database_is_left_as_it_is(self):
        path = self.file("state/state.sqlite3", "notes\n" * 100)
        self.assertIn(f"{path}: file is not a database", self.not_served(status=3))
        self.assertEqual(path.read_text(), "notes\n" * 100)

    def test_two_gateways_cannot_share_a_folder(self):
        self.serve()
        self.assertIn("another gateway is using", self.not_served(status=3))

    def test_the_default_folder_is_xdgs_and_private(self):
        Gateway(env=os.environ | {"XDG_STATE_HOME": str(self.scratch / "xdg")}).stop()
        Gateway(env=os.environ | {"XDG_STATE_HOME": "", "HOME": str(self.scratch)}).stop()
        for folder in ("xdg/iolab", ".local/state/iolab"):
            self.assertEqual((self.scratch / folder / "state.sqlite3").stat().st_mode & 0o777, 0o600)


main()
